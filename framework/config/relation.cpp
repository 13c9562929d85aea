#include "config/relation.hpp"

#include <fmt/format.h>

#include <chyle/text.hpp>

#include "config/annotation.hpp"
#include "config/expression.hpp"
#include "config/measured_table.hpp"
#include "config/quantity.hpp"

namespace chyle {
namespace {

/// What a relation's names stand for: first the variables, and then the constants.
struct RelationNames {
  Vocabulary vocabulary{.units = true};
  std::vector<Measure> measures;
  std::vector<double> values;
  bool has_bare_constant = false;

  void add(const std::string& name, const Unit& unit, double value) {
    if (std::ranges::count(vocabulary.variables, name) > 0) {
      throw InputError(
          fmt::format("'{}' is both a variable here and a parameter. Rename one.", name));
    }
    vocabulary.variables.push_back(name);
    measures.push_back(Measure::of_quantity({1, unit.powers}));
    values.push_back(value);
  }

  void add_constant(std::string_view definition) {
    const std::size_t equals = definition.find('=');
    if (equals == std::string_view::npos) {
      throw InputError("After a semicolon comes a constant, as in \"; k = 2 mm\".");
    }
    const Quantity quantity = parse_quantity(definition.substr(equals + 1));
    const Unit unit = parse_unit(quantity.unit);
    has_bare_constant |= quantity.unit.empty();
    add(std::string(trimmed(definition.substr(0, equals))), unit, convert(quantity.number, unit));
  }
};

/// What a compiled relation keeps, so that a call allocates nothing.
struct RelationWork {
  Expression expression;
  std::vector<double> values;
  Expression::LookUp look_up;
};

}  // namespace

bool is_relation(std::string_view text) { return trimmed(text).starts_with('='); }

Relation compile_relation(const Value& value, const Unit& due,
                          const std::vector<Variable>& variables, TimeFormula& parsed) {
  RelationNames names;
  for (const auto& [name, unit] : variables) {
    names.add(name, parse_unit(unit), 0);
  }
  std::string text = ascii_notation(std::get<std::string>(value.data)).substr(1);
  for (std::size_t mark = 0; (mark = text.rfind(';')) != std::string::npos; text.resize(mark)) {
    names.add_constant(std::string_view(text).substr(mark + 1));
  }
  const auto tables = value.annotation ? value.annotation->tables : nullptr;
  if (tables) {
    names.vocabulary.tables = tables->names;
  }
  const Syntax syntax = parse_expression(text, names.vocabulary);

  const auto measure_of_name = [&](const Syntax& node) {
    return node.form == Syntax::Form::look_up
               ? Measure::of_quantity({1, tables->list[node.index].unit().powers})
               : names.measures[node.index];
  };
  const auto exponent = [&](const Syntax& node) -> std::optional<double> {
    Expression part(node);
    const auto varies = [&](std::size_t index) { return index < variables.size(); };
    return std::ranges::any_of(part.used(), varies) ? std::nullopt
                                                    : std::optional(part(names.values));
  };
  const Measure measure = measure_of(syntax, {measure_of_name, exponent});
  // In a file of SI units, a bare number may stand for any quantity.
  const bool excused = value.si && (measure.bare_number || names.has_bare_constant);
  if (!excused && !measure.fault.empty()) {
    throw InputError(measure.fault.substr(0, measure.fault.find(" Give each term")));
  }
  if (!excused && !measure.zero && !measure.measures(due)) {
    throw InputError(fmt::format("It is {}.", kind_of(measure.unit().value_or(Unit{}))));
  }

  const auto own = std::ssize(variables);
  parsed = {syntax,
            {names.vocabulary.variables.begin(), names.vocabulary.variables.begin() + own},
            {names.values.begin() + own, names.values.end()},
            tables};

  // NOLINTNEXTLINE(modernize-make-shared): an Expression cannot move
  const std::shared_ptr<RelationWork> work(new RelationWork{Expression(syntax), names.values, {}});
  work->look_up = [tables, origin = value.origin](std::size_t index, double argument) {
    const MeasuredTable& table = tables->list[index];
    if (std::isfinite(argument) && !table.covers(argument)) {
      throw InputError(origin, "this relation " + table.shortfall(argument));
    }
    return std::isfinite(argument) ? table(argument) : argument;
  };
  Relation relation{[work](std::span<const double> values) {
    for (const std::size_t index : work->expression.used()) {
      work->values[index] = index < values.size() ? values[index] : work->values[index];
    }
    return work->expression(work->values, &work->look_up);
  }};
  std::ranges::copy_if(work->expression.used(), std::back_inserter(relation.used),
                       [&](std::size_t index) { return index < variables.size(); });
  return relation;
}

}  // namespace chyle
