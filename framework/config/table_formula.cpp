#include "config/table_formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "config/expression.hpp"

namespace chyle {
namespace {

constexpr int samples = 1000;  // of the run's time

/// What a compiled formula keeps, so that a call allocates nothing.
struct Workspace {
  explicit Workspace(const Syntax& syntax) : expression(syntax) {}

  Expression expression;
  Expression::LookUp look_up;
  bool in_run = true;
};

}  // namespace

TableFormula::TableFormula(Syntax syntax, Unit unit, std::vector<std::string> variables,
                           std::shared_ptr<const MeasuredTables> tables)
    : syntax_(std::move(syntax)),
      unit_(std::move(unit)),
      variables_(std::move(variables)),
      tables_(std::move(tables)),
      time_(std::ranges::find(variables_, "t") - variables_.begin()) {
  const auto measure = [&](const Syntax& node) {
    if (node.form == Syntax::Form::look_up) {
      return Measure::of_quantity(unit_of(tables_->list[node.index]));
    }
    Measure variable = Measure::of_variable(node.text);
    variable.bare_number = true;  // a formula may leave out a factor of 1, as of 1 m
    return variable;
  };
  const auto value = [](const Syntax& node) {
    Expression exponent(node);
    return exponent.used().empty() ? std::optional(exponent({})) : std::nullopt;
  };
  measure_ = measure_of(syntax_, {measure, value});
  require_right_arguments();
}

Unit TableFormula::unit_of(const MeasuredTable& table) const {
  const bool like = table.unit().powers == unit_.powers;
  return {like ? unit_.size : 1, table.unit().powers};
}

void TableFormula::require_right_arguments() const {
  for_each_node(syntax_, [&](const Syntax& node) {
    if (node.form != Syntax::Form::look_up || node.parts[0].form != Syntax::Form::variable) {
      return;
    }
    const Unit& due = tables_->list[node.index].argument_unit();
    const Measure given = Measure::of_variable(node.parts[0].text);
    if (!given.powers.empty() && !given.measures(due)) {
      throw InputError(fmt::format("has {}, but the table {} is read at {} (in {}), and {} is {}.",
                                   spelling(node), node.text, kind_of(due),
                                   tables_->list[node.index].argument_unit_name(),
                                   node.parts[0].text, kind_of(given.unit().value_or(Unit{}))));
    }
  });
}

void TableFormula::require_long_enough() const {
  if (!tables_->end) {
    return;
  }
  std::vector<bool> by_place(tables_->list.size());
  for_each_node(syntax_, [&](const Syntax& call) {
    if (call.form == Syntax::Form::look_up) {
      for_each_node(call, [&](const Syntax& node) {
        if (node.form == Syntax::Form::variable && node.index != time_) {
          by_place[call.index] = true;
        }
      });
    }
  });
  const Expression::LookUp look_up = [&](std::size_t index, double argument) {
    const MeasuredTable& table = tables_->list[index];
    if (!by_place[index] && !table.covers(argument)) {
      throw InputError(table.shortfall(argument));
    }
    return table(argument) / static_cast<double>(unit_of(table).size);
  };
  Expression expression(syntax_);
  std::array<double, 5> values{};  // the last takes the time of a formula that has none
  for (int n = samples; n >= 0; --n) {
    values[time_] = *tables_->end * n / samples;
    static_cast<void>(expression(values, &look_up));
  }
}

std::vector<double> TableFormula::table_sizes() const {
  std::vector<double> sizes;
  sizes.reserve(tables_->list.size());
  for (const MeasuredTable& table : tables_->list) {
    sizes.push_back(static_cast<double>(unit_of(table).size));
  }
  return sizes;
}

Formula TableFormula::compiled(const Origin& origin) const {
  require_long_enough();
  const std::vector<double> sizes = table_sizes();
  const auto state = std::make_shared<Workspace>(syntax_);
  state->look_up = [tables = tables_, sizes, origin, &in_run = state->in_run](std::size_t index,
                                                                              double argument) {
    const MeasuredTable& table = tables->list[index];
    if (in_run && !table.covers(argument)) {
      throw InputError(origin, "this formula " + table.shortfall(argument));
    }
    return table(argument) / sizes[index];
  };
  // Checks of symmetry and of balance try times that the run never reaches.
  const auto read = [state, time = time_, end = tables_->end.value_or(0),
                     size = static_cast<double>(unit_.size)](const std::array<double, 4>& values) {
    state->in_run = time >= values.size() || (values[time] >= 0 && values[time] <= end);
    return size * state->expression(values, &state->look_up);
  };
  Formula formula = Formula::of(variables_.size(), read);
  for (const std::size_t index : state->expression.used()) {
    formula.used.push_back(variables_[index]);
  }
  return formula;
}

}  // namespace chyle
