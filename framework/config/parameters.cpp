#include "config/parameters.hpp"

#include <fmt/format.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <utility>

#include "config/expression.hpp"
#include "config/limits.hpp"
#include "config/parameter_value.hpp"
#include "config/tree.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

void check_name(const std::string& name, const Origin& origin) {
  if (is_digit(name[0]) || name.size() > 64 ||
      !std::all_of(name.begin(), name.end(), is_name_character)) {
    throw InputError(origin, fmt::format("'{}' cannot name a parameter. Use up to 64 letters, "
                                         "digits and _, and start with a letter.",
                                         excerpt(name)));
  }
  if (is_reserved(name)) {
    throw InputError(origin,
                     fmt::format("'{}' cannot name a parameter: expressions use it.", name));
  }
}

}  // namespace

Parameters::Parameters(const SettingsTree& table, const SettingsTree* tables)
    : vocabulary_{.tables = keys_of(tables), .units = true}, tables_(tables) {
  if (table.size() > limits::parameters) {
    throw InputError(table.data().origin, fmt::format("[parameters] is past the limit of {} "
                                                      "parameters.",
                                                      limits::parameters));
  }
  find_formulas(table);
  for (const auto& [name, node] : table) {
    check_name(name, node.data().origin);
    if (!is_formula(name)) {
      vocabulary_.variables.push_back(name);
      declared_.push_back(node.data());
    }
  }
  list_.resize(declared_.size());
  plain_.resize(declared_.size());
  si_.resize(declared_.size());
  measures_.resize(declared_.size());
  sources_.resize(declared_.size());
  for (std::size_t index = 0; index < declared_.size(); ++index) {
    resolve(index);
  }
}

std::optional<std::string> Parameters::formula_named(const Value& value) const {
  const auto* text = std::get_if<std::string>(&value.data);
  if (text == nullptr || formulas_.empty()) {
    return std::nullopt;
  }
  const auto term = Template(*text, value.origin).as_term();
  const std::string name(term ? trimmed(term->expression) : "");
  return is_formula(name) ? std::optional(name) : std::nullopt;
}

void Parameters::find_formulas(const SettingsTree& table) {
  for (std::size_t found = SIZE_MAX; std::exchange(found, formulas_.size()) != formulas_.size();) {
    for (const auto& [name, node] : table) {
      if (is_time_formula(node.data())) {
        formulas_.try_emplace(name, node.data());
      } else if (const auto other = formula_named(node.data())) {
        formulas_.try_emplace(name, formulas_.at(*other));
        read_formulas_.insert(*other);
      }
    }
  }
}

const MeasuredTable& Parameters::measured(const std::string& name) {
  const auto [entry, added] = measured_.try_emplace(name);
  if (added) {
    SettingsTree settings = *child(*tables_, name);
    for (auto& [key, node] : settings) {
      node.data() = expand(node.data(), "table." + name + "." + key);
    }
    entry->second.emplace(name, settings);
  }
  if (!entry->second) {
    throw InputError(child(*tables_, name)->data().origin,
                     fmt::format("the settings of table.{} depend on its own values.", name));
  }
  return *entry->second;
}

std::vector<std::string> Parameters::unread() const {
  std::vector<std::string> names;
  for (std::size_t index = 0; index < list_.size(); ++index) {
    if (!read_.contains(index)) {
      names.push_back(list_[index].name);
    }
  }
  for (const auto& [name, formula] : formulas_) {
    if (!read_formulas_.contains(name)) {
      names.push_back(name);
    }
  }
  return names;
}

void Parameters::resolve(std::size_t index) {
  if (!sources_[index].empty()) {
    return;
  }
  const std::string& name = vocabulary_.variables[index];
  const Value& value = declared_[index];
  if (auto link = std::find(pending_.begin(), pending_.end(), index); link != pending_.end()) {
    std::string cycle;
    for (; link != pending_.end(); ++link) {
      cycle += vocabulary_.variables[*link] + " -> ";
    }
    throw InputError(value.origin, fmt::format("the parameters form a cycle: {}{}.", cycle, name));
  }
  if (pending_.size() >= limits::parameter_depth) {
    throw InputError(value.origin, fmt::format("parameters refer to each other past the limit of "
                                               "{} in a chain.",
                                               limits::parameter_depth));
  }
  pending_.push_back(index);
  Site site{value, "parameters." + name};
  if (const auto term = as_derived(name, value); !term) {
    define(index, as_quantity(name, value));
  } else if (const Evaluation outcome = evaluate(term->expression, site); !term->unit.empty()) {
    define(index, {number_before_unit(outcome, term->unit, site), term->unit});
  } else if (outcome.measure.powers.empty()) {
    define(index, {lone_number(outcome, site), ""});
  } else {
    static_cast<void>(
        finite(outcome.measure.fault.empty() ? outcome.si : outcome.plain, outcome, site));
    define_by_dimensions(index, outcome, site.read);
  }
  pending_.pop_back();
  site.read.insert(index);
  sources_[index] = std::move(site.read);
}

void Parameters::define(std::size_t index, const Quantity& quantity) {
  const Unit unit = parse_unit(quantity.unit);
  list_[index] = {vocabulary_.variables[index], quantity.number, quantity.unit};
  plain_[index] = quantity.number;
  si_[index] = convert(quantity.number, unit);
  measures_[index] =
      quantity.unit.empty() ? Measure{.bare_number = true} : Measure::of_quantity(unit);
}

/// Such a parameter keeps both readings of its expression, for each use of it to choose from.
void Parameters::define_by_dimensions(std::size_t index, const Evaluation& outcome,
                                      const Indices& read) {
  plain_[index] = outcome.plain;
  si_[index] = outcome.si;
  measures_[index] = outcome.measure;
  list_[index] = {vocabulary_.variables[index], outcome.plain, ""};
  if (!outcome.measure.fault.empty()) {
    return;
  }
  const Unit own = outcome.measure.unit().value_or(Unit{});
  const auto like = std::ranges::find_if(
      read, [&](std::size_t other) { return parse_unit(list_[other].unit).powers == own.powers; });
  list_[index].unit = like != read.end() ? list_[*like].unit : si_name(own);
  list_[index].value = convert(outcome.si, {}, parse_unit(list_[index].unit));
}

}  // namespace chyle
