#include "config/parameter_value.hpp"

#include <fmt/format.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>

#include "config/expression.hpp"
#include "config/parameters.hpp"
#include "config/toml_writer.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

/// The unit of a parameter that is one ${...}, as far as the files so far tell.
std::string implied_unit(const std::string& name, const SettingsTree& table) {
  try {
    const Parameters parameters(table);
    return std::ranges::find(parameters.list(), name, &Parameter::name)->unit;
  } catch (const InputError&) {
    return "";  // it reads a parameter of a later file
  }
}

/// An expression whose number is `factor` times that of `term`, in the term's own unit.
std::string scaled(const Term& term, double factor, const SettingsTree& table) {
  if (factor == 1) {
    return term.expression;
  }
  Vocabulary vocabulary{.units = true};
  for (const auto& entry : table) {
    vocabulary.variables.push_back(entry.first);
  }
  for (std::string_view rest = term.expression; !rest.empty();) {  // and those of later files
    const auto* start = std::find_if(rest.begin(), rest.end(), is_name_character);
    const auto* end = std::find_if_not(start, rest.end(), is_name_character);
    const std::string word(start, end);
    if (!word.empty() && !is_digit(word[0]) && !is_reserved(word) && !split_quantity("1 " + word)) {
      vocabulary.variables.push_back(word);
    }
    rest = {end, rest.end()};
  }
  bool has_dimension = false;
  try {
    const Syntax syntax = parse_expression(term.expression, vocabulary);
    has_dimension = states_units(syntax) && syntax.text != "si";
  } catch (const InputError&) {
    has_dimension = false;  // the fault is named when the parameter is worked out
  }
  return has_dimension ? fmt::format("({}) / 1 [{}] * {}", term.expression, term.unit, factor)
                       : fmt::format("({}) * {}", term.expression, factor);
}

}  // namespace

Quantity as_quantity(const std::string& name, const Value& value) {
  std::string reason;
  if (const auto* whole = std::get_if<std::int64_t>(&value.data)) {
    return {static_cast<double>(*whole), ""};
  }
  if (const auto* real = std::get_if<double>(&value.data)) {
    if (std::isfinite(*real)) {
      return {*real, ""};
    }
    reason = " It must be finite.";
  } else if (const auto* text = std::get_if<std::string>(&value.data)) {
    try {
      return parse_quantity(*text);
    } catch (const InputError& error) {
      reason = std::string(" ") + error.what();
    }
  }
  throw InputError(value.origin,
                   fmt::format("the parameter {} needs a number or a quantity, such as 4 or "
                               "\"5 Pa\", but is {}.{}",
                               name, excerpt(toml_value(value)), reason));
}

std::optional<Term> as_derived(const std::string& name, const Value& value) {
  const auto* text = std::get_if<std::string>(&value.data);
  if (text == nullptr) {
    return std::nullopt;
  }
  const Template parts(*text, value.origin);
  auto term = parts.as_term();
  if (!term && !parts.expressions.empty()) {
    throw InputError(value.origin, fmt::format("the parameter {} needs one ${{...}} and then a "
                                               "known unit or nothing, as in \"${{2 * a}} mm\", "
                                               "but is {}.",
                                               name, excerpt(toml_value(value))));
  }
  return term;
}

bool is_time_formula(const Value& value) {
  const auto* text = std::get_if<std::string>(&value.data);
  if (text == nullptr) {
    return false;
  }
  const Template parts(*text, value.origin);
  const std::string bare = parts.filled(std::vector<double>(parts.expressions.size(), 1));
  return holds_word(bare, "t") && !split_quantity(bare);
}

std::string with_unit(const std::string& number, const std::string& unit) {
  return unit.empty() ? number : number + " " + unit;
}

bool states_units(const Syntax& syntax) {
  bool found = false;
  for_each_node(syntax, [&](const Syntax& node) {
    found |= !node.unit.empty() || node.form == Syntax::Form::look_up ||
             (node.form == Syntax::Form::call && node.text == "si");
  });
  return found;
}

Value in_declared_unit(const std::string& name, const SettingsTree& table, Value given) {
  const Value& declared = table.find(name)->second.data();
  if (is_time_formula(given)) {
    return given;  // the setting that reads it checks its dimension
  }
  if (is_time_formula(declared)) {
    if (!std::holds_alternative<std::string>(given.data) && !given.si) {
      given.data = with_unit(fmt::format("{}", as_quantity(name, given).number),
                             split_term(std::get<std::string>(declared.data)).unit);
    }
    return given;
  }
  const auto declared_form = as_derived(name, declared);
  std::string unit = declared_form ? declared_form->unit : as_quantity(name, declared).unit;
  const auto derived = as_derived(name, given);
  const Quantity typed = derived ? Quantity{1, derived->unit} : as_quantity(name, given);
  if (declared_form && unit.empty() && !typed.unit.empty()) {
    unit = implied_unit(name, table);
  }
  const Unit to = parse_unit(unit);
  const Unit from = typed.unit.empty() ? to : parse_unit(typed.unit);
  const std::string shown = excerpt(toml_value(given));
  if (from.powers != to.powers) {
    try {
      static_cast<void>(notation().quantity(
          {derived ? with_unit("1", typed.unit) : std::get<std::string>(given.data)}, unit));
    } catch (const InputError& error) {
      throw InputError(given.origin, fmt::format("the parameter {} {}", name, error.what()));
    }
  }
  if (typed.unit.empty() && given.si && to.size != 1) {
    throw InputError(given.origin, fmt::format("the parameter {} was declared in {}, but this file "
                                               "says units = \"SI\". Give {} a unit.",
                                               name, unit, shown));
  }
  const double number = convert(typed.number, from, to);
  if (!std::isfinite(number)) {
    throw InputError(given.origin,
                     fmt::format("the parameter {} must be finite, but is {}.", name, shown));
  }
  if (derived) {
    given.data = with_unit("${" + scaled(*derived, number, table) + "}", unit);
  } else if (!unit.empty()) {
    given.data = with_unit(fmt::format("{}", number), unit);
  } else if (std::holds_alternative<std::string>(given.data)) {
    given.data = number;
  }
  return given;
}

}  // namespace chyle
