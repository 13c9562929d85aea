#include "config/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/text.hpp>
#include <cmath>
#include <optional>

#include <chyle/characters.hpp>
#include "config/expression.hpp"
#include "config/limits.hpp"
#include "config/quantity.hpp"
#include "config/toml_writer.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

constexpr auto npos = std::string::npos;

/// Text in which texts[i] comes before ${expressions[i]}, and one more text ends it.
struct Template {
  std::vector<std::string> texts{""};
  std::vector<std::string> expressions;

  Template(std::string_view rest, const Origin& origin) {
    for (auto open = rest.find("${"); open != npos; open = rest.find("${")) {
      texts.back() += rest.substr(0, open);
      const bool literal = open > 0 && rest[open - 1] == '$';
      rest.remove_prefix(open + 2);
      if (literal) {
        texts.back() += '{';
        continue;
      }
      const auto close = rest.find('}');
      if (close == npos) {
        throw InputError(origin, "a ${ is not closed by }. For the text itself, write $${.");
      }
      expressions.emplace_back(rest.substr(0, close));
      texts.emplace_back();
      rest.remove_prefix(close + 1);
    }
    texts.back() += rest;
  }

  [[nodiscard]] bool is_one_number() const {
    return expressions.size() == 1 && trimmed(texts[0]).empty() && trimmed(texts[1]).empty();
  }
};

/// A negative number gets brackets beside an operator, or "${a}^2" would lose its sign.
std::string number_between(std::string_view before, double number, std::string_view after) {
  before = trimmed(before);
  const bool bound = trimmed(after).starts_with('^') ||
                     (!before.empty() && std::string_view("+-*/^").find(before.back()) != npos);
  return number < 0 && bound ? fmt::format("({})", number) : fmt::format("{}", number);
}

/// Reads the value of a parameter whose ${...} are worked out.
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

/// A parameter's value in the form "${expression} unit", if it has a ${...}.
std::optional<std::pair<std::string, std::string>> as_derived(const std::string& name,
                                                              const Value& value) {
  const auto* text = std::get_if<std::string>(&value.data);
  if (text == nullptr) {
    return std::nullopt;
  }
  const Template parts(*text, value.origin);
  if (parts.expressions.empty()) {
    return std::nullopt;
  }
  const std::string sign = ascii_notation(parts.texts[0]);
  const auto one = split_quantity("1 " + parts.texts[1]);
  if (parts.expressions.size() > 1 || (!sign.empty() && sign != "-") || !one || one->number != 1) {
    throw InputError(value.origin, fmt::format("the parameter {} needs one ${{...}} and then a "
                                               "known unit or nothing, as in \"${{2 * a}} mm\", "
                                               "but is {}.",
                                               name, excerpt(toml_value(value))));
  }
  return std::pair{sign.empty() ? parts.expressions[0] : "-(" + parts.expressions[0] + ")",
                   one->unit};
}

std::string with_unit(const std::string& number, const std::string& unit) {
  return unit.empty() ? number : number + " " + unit;
}

void check_name(const std::string& name, const Origin& origin) {
  if (is_digit(name[0]) || name.size() > 64 ||
      !std::all_of(name.begin(), name.end(), is_name_character)) {
    throw InputError(origin, fmt::format("'{}' cannot name a parameter. Use up to 64 letters, "
                                         "digits and _, and start with a letter.",
                                         excerpt(name)));
  }
  if (Expression::reserves(name)) {
    throw InputError(origin,
                     fmt::format("'{}' cannot name a parameter: expressions use it.", name));
  }
}

bool mentions(const Value& value, const std::string& name) {
  if (const auto* list = std::get_if<Value::List>(&value.data)) {
    return std::any_of(list->begin(), list->end(),
                       [&](auto& item) { return mentions(item, name); });
  }
  const auto* text = std::get_if<std::string>(&value.data);
  if (text == nullptr || text->find(name) == npos) {
    return false;
  }
  for (const std::string& expression : Template(*text, value.origin).expressions) {
    for (auto at = expression.find(name); at != npos; at = expression.find(name, at + 1)) {
      if ((at == 0 || !is_name_character(expression[at - 1])) &&
          !is_name_character(expression[at + name.size()])) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

Parameters::Parameters(const SettingsTree& table) {
  if (table.size() > limits::parameters) {
    throw InputError(table.data().origin, fmt::format("[parameters] is past the limit of {} "
                                                      "parameters.",
                                                      limits::parameters));
  }
  for (const auto& [name, node] : table) {
    check_name(name, node.data().origin);
    names_.push_back(name);
    declared_.push_back(node.data());
  }
  list_.resize(names_.size());
  numbers_.resize(names_.size());
  sources_.resize(names_.size());
  for (std::size_t index = 0; index < names_.size(); ++index) {
    resolve(index);
  }
}

void Parameters::resolve(std::size_t index) {
  if (!sources_[index].empty()) {
    return;
  }
  const std::string& name = names_[index];
  const Value& value = declared_[index];
  if (auto link = std::find(pending_.begin(), pending_.end(), index); link != pending_.end()) {
    std::string cycle;
    for (; link != pending_.end(); ++link) {
      cycle += names_[*link] + " -> ";
    }
    throw InputError(value.origin, fmt::format("the parameters form a cycle: {}{}.", cycle, name));
  }
  if (pending_.size() >= limits::parameter_depth) {
    throw InputError(value.origin, fmt::format("parameters refer to each other past the limit of "
                                               "{} in a chain.",
                                               limits::parameter_depth));
  }
  pending_.push_back(index);
  Indices read;
  const auto derived = as_derived(name, value);
  const Quantity quantity =
      derived ? Quantity{evaluate(derived->first, value.origin, "the parameter " + name, read),
                         derived->second}
              : as_quantity(name, value);
  pending_.pop_back();
  list_[index] = {name, quantity.number, quantity.unit};
  numbers_[index] = quantity.number;
  read.insert(index);
  sources_[index] = std::move(read);
}

double Parameters::evaluate(const std::string& expression, const Origin& origin,
                            const std::string& key, Indices& read) {
  const auto fault = [&](const std::string& reason) {
    Origin place = origin;
    place.parameters = describe(read);
    return InputError(place,
                      fmt::format("{} has ${{{}}}, which {}", key, excerpt(expression), reason));
  };
  std::optional<Expression> compiled;
  try {
    compiled.emplace(expression, names_);
  } catch (const InputError& error) {
    throw fault(std::string("cannot be read. ") + error.what());
  }
  for (const std::size_t index : compiled->used()) {
    resolve(index);
    read.insert(sources_[index].begin(), sources_[index].end());
  }
  const double number = (*compiled)(numbers_);
  if (!std::isfinite(number)) {
    throw fault("is not finite.");
  }
  return number == 0 ? 0 : number;  // never -0
}

std::string Parameters::describe(const Indices& read) const {
  std::vector<std::string> entries;
  for (const std::size_t index : read) {
    const auto& [name, number, unit] = list_[index];
    entries.push_back(with_unit(fmt::format("{} = {}", name, number), unit));
  }
  return fmt::format("{}", fmt::join(entries, ", "));
}

Value Parameters::expand(const Value& value, const std::string& key) {
  Indices read;
  return expand(value, key, read);
}

Value Parameters::expand(const Value& value, const std::string& key, Indices& read) {
  Value result{{}, value.origin, value.si, value.folder};
  Indices own;
  if (const auto* list = std::get_if<Value::List>(&value.data)) {
    auto& items = result.data.emplace<Value::List>();
    items.reserve(list->size());
    for (const Value& item : *list) {
      items.push_back(expand(item, key, own));
    }
  } else if (const auto* text = std::get_if<std::string>(&value.data)) {
    const Template parts(*text, value.origin);
    std::string joined = parts.texts[0];
    double number = 0;
    for (std::size_t i = 0; i < parts.expressions.size(); ++i) {
      number = evaluate(parts.expressions[i], value.origin, key, own);
      joined += number_between(joined, number, parts.texts[i + 1]) + parts.texts[i + 1];
    }
    if (value.si && parts.is_one_number()) {
      const auto named = std::ranges::find(list_, trimmed(parts.expressions[0]), &Parameter::name);
      if (named != list_.end() && parse_unit(named->unit).size != 1) {
        throw InputError(value.origin,
                         fmt::format("{0} would take {1} for a number of SI units, but it is in "
                                     "{2}. Write \"${{{1}}} {2}\".",
                                     key, named->name, named->unit));
      }
    }
    if (!parts.is_one_number()) {
      result.data = std::move(joined);
    } else if (number == std::floor(number) && std::abs(number) < 0x1p53) {
      result.data = static_cast<std::int64_t>(number);
    } else {
      result.data = number;
    }
  } else {
    result.data = value.data;
  }
  result.origin.parameters = describe(own);
  read.merge(own);
  return result;
}

Value in_declared_unit(const std::string& name, const Value& declared, Value given) {
  const auto declared_form = as_derived(name, declared);
  const std::string unit = declared_form ? declared_form->second : as_quantity(name, declared).unit;
  const auto derived = as_derived(name, given);
  const Quantity typed = derived ? Quantity{1, derived->second} : as_quantity(name, given);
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
    given.data = with_unit(number == 1 ? fmt::format("${{{}}}", derived->first)
                                       : fmt::format("${{({}) * {}}}", derived->first, number),
                           unit);
  } else if (!unit.empty()) {
    given.data = with_unit(fmt::format("{}", number), unit);
  } else if (std::holds_alternative<std::string>(given.data)) {
    given.data = number;
  }
  return given;
}

bool mentions(const SettingsTree& tree, const std::string& name) {
  return mentions(tree.data(), name) ||
         std::any_of(tree.begin(), tree.end(),
                     [&](const auto& entry) { return mentions(entry.second, name); });
}

Value escaped(Value value) {
  if (auto* list = std::get_if<Value::List>(&value.data)) {
    for (Value& item : *list) {
      item = escaped(std::move(item));
    }
  } else if (auto* text = std::get_if<std::string>(&value.data)) {
    for (auto at = text->find("${"); at != npos; at = text->find("${", at + 3)) {
      text->insert(at, 1, '$');
    }
  }
  return value;
}

}  // namespace chyle
