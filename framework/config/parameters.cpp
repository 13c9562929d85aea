#include "config/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <optional>

#include "config/annotation.hpp"
#include "config/expression.hpp"
#include "config/limits.hpp"
#include "config/quantity.hpp"
#include "config/relation.hpp"
#include "config/toml_writer.hpp"
#include "config/unit_spellings.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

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
  if (is_reserved(name)) {
    throw InputError(origin,
                     fmt::format("'{}' cannot name a parameter: expressions use it.", name));
  }
}

/// Whether an expression holds a unit or si(), and so can be read only by dimensions.
bool states_units(const Syntax& syntax) {
  bool found = false;
  for_each_node(syntax, [&](const Syntax& node) {
    found |= !node.unit.empty() || (node.form == Syntax::Form::call && node.text == "si");
  });
  return found;
}

void set_number(Value& value, double number) {
  if (number == std::floor(number) && std::abs(number) < 0x1p53) {
    value.data = static_cast<std::int64_t>(number);
  } else {
    value.data = number;
  }
}

double without_negative_zero(double number) { return number == 0 ? 0 : number; }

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

Parameters::Parameters(const SettingsTree& table, std::vector<std::string> tables)
    : vocabulary_{.units = true}, tables_(std::move(tables)) {
  if (table.size() > limits::parameters) {
    throw InputError(table.data().origin, fmt::format("[parameters] is past the limit of {} "
                                                      "parameters.",
                                                      limits::parameters));
  }
  for (const auto& [name, node] : table) {
    check_name(name, node.data().origin);
    vocabulary_.variables.push_back(name);
    declared_.push_back(node.data());
  }
  list_.resize(table.size());
  plain_.resize(table.size());
  si_.resize(table.size());
  measures_.resize(table.size());
  sources_.resize(table.size());
  for (std::size_t index = 0; index < table.size(); ++index) {
    resolve(index);
  }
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

InputError Parameters::fault(const Site& site, const std::string& expression,
                             const std::string& reason) const {
  Origin place = site.value.origin;
  place.parameters = describe(site.read);
  return {place, fmt::format("{} has ${{{}}}, which {}", site.key, excerpt(expression), reason)};
}

Evaluation Parameters::evaluate(const std::string& expression, Site& site) {
  const auto explained = [&](const auto& step) {
    try {
      return step();
    } catch (const InputError& error) {
      throw fault(site, expression, std::string("cannot be read. ") + error.what());
    }
  };
  Evaluation outcome{std::string(trimmed(expression)),
                     explained([&] { return parse_expression(expression, vocabulary_); })};
  for_each_node(outcome.syntax, [&](const Syntax& node) {
    if (node.form == Syntax::Form::variable) {
      resolve(node.index);
      site.read.insert(sources_[node.index].begin(), sources_[node.index].end());
    }
  });
  const auto compute = [&](const Syntax& syntax, bool by_dimensions) {
    return without_negative_zero(explained([&] {
      return by_dimensions ? Expression(syntax, Expression::Rounding::forgiving)(si_)
                           : Expression(syntax)(plain_);
    }));
  };
  Measure& measure = outcome.measure;
  measure = measure_of(outcome.syntax, {[&](const Syntax& node) { return measures_[node.index]; },
                                        [&](const Syntax& node) { return compute(node, true); }});
  outcome.states_units = states_units(outcome.syntax);
  if (outcome.states_units && !measure.fault.empty()) {
    throw fault(site, expression, "has no meaning. " + measure.fault);
  }
  outcome.plain = compute(outcome.syntax, outcome.states_units);
  outcome.si = measure.has_units ? compute(outcome.syntax, true) : outcome.plain;
  if (outcome.states_units) {
    measure = measure.powers.empty() ? Measure{.bare_number = true}
                                     : Measure::of_quantity(measure.unit().value_or(Unit{}));
  } else if (!std::isfinite(outcome.si) && measure.fault.empty()) {
    measure.fault = "It is not finite.";
  }
  return outcome;
}

double Parameters::finite(double number, const Evaluation& outcome, const Site& site) const {
  if (!std::isfinite(number)) {
    throw fault(site, outcome.text, "is not finite.");
  }
  return number;
}

void Parameters::warn(Site& site, const std::string& reading, const std::string& spelling) {
  site.advice = spelling;
  warnings_.push_back(
      {.code = "unit_mismatch",
       .place = site.key,
       .what = fmt::format("{} is {}, which takes each parameter for its plain number ({}) and "
                           "converts no units.{}",
                           site.key, excerpt(toml_value(site.value)), describe(site.read), reading),
       .advice = spelling.empty()
                     ? "Write ${si(...)} for a number of SI units, or divide by a unit, as in "
                       "${gap / 1 mm}."
                     : fmt::format("For the units to count, write {}, less any factor that "
                                   "converts them by hand.",
                                   toml_string(spelling))});
}

double Parameters::number_before_unit(const Evaluation& outcome, const std::string& name,
                                      Site& site) {
  const Unit unit = parse_unit(name);
  const Measure& measure = outcome.measure;
  const bool fits = measure.measures(unit);
  if (outcome.states_units && !measure.powers.empty()) {
    if (!fits) {
      throw fault(site, outcome.text,
                  fmt::format("is {}, but the unit after it is that of {}.",
                              kind_of(measure.unit().value_or(Unit{})), kind_of(unit)));
    }
    return finite(convert(finite(outcome.si, outcome, site), {}, unit), outcome, site);
  }
  static_cast<void>(finite(outcome.plain, outcome, site));
  if (!measure.agrees_with(unit) || !(fits || measure.measures({}))) {
    std::string reading = fmt::format(" That gives {:.6g} {}", outcome.plain, name);
    if (measure.fault.empty() && fits) {
      reading +=
          fmt::format(", where the units imply {:.6g} {}", convert(outcome.si, {}, unit), name);
    } else if (measure.unit() && !fits && !measure.powers.empty()) {
      reading += ", where the units imply " + kind_of(*measure.unit());
    }
    const bool lone_will_do =
        !site.key.starts_with("parameters.") && !(site.value.si && measure.bare_number);
    warn(site, reading + ".", term_spelling(outcome, name, list_, lone_will_do));
  }
  return outcome.plain;
}

double Parameters::lone_number(const Evaluation& outcome, Site& site) {
  const Measure& measure = outcome.measure;
  const bool sound = measure.fault.empty();
  const bool agree = sound ? std::abs(outcome.plain - outcome.si) <= 1e-12 * std::abs(outcome.si)
                           : measure.agrees_with({});
  if (!agree && sound && !measure.bare_number) {
    return finite(outcome.si, outcome, site);  // nothing in it could be converting by hand
  }
  static_cast<void>(finite(outcome.plain, outcome, site));
  if (!agree) {
    warn(site,
         fmt::format(" That gives {:.6g}{}.", outcome.plain,
                     sound ? fmt::format(", where the units imply {:.6g}", outcome.si) : ""),
         term_spelling(outcome, "", list_, false));
  }
  return outcome.plain;
}

void Parameters::expand_lone(const Evaluation& outcome, Site& site, Value& result) {
  const Measure& measure = outcome.measure;
  const auto as_text = [&] {
    Unit unit = measure.unit().value_or(Unit{});
    if (unit.powers.contains("m")) {
      unit.powers.erase("rad");  // an angle times a radius is a length
    }
    return fmt::format("{} {}", finite(outcome.si, outcome, site), si_name(unit));
  };
  if (measure.powers.empty()) {
    set_number(result, lone_number(outcome, site));
  } else if (outcome.states_units || (measure.fault.empty() && !std::isfinite(outcome.plain))) {
    result.data = as_text();
  } else if (site.value.si) {
    const double number = lone_number(outcome, site);
    set_number(result, number);
    if (number != outcome.plain) {
      result.data = as_text();
    }
  } else {
    // Only the key can tell whether a quantity is due, or the plain number.
    set_number(result, finite(outcome.plain, outcome, site));
    result.annotation = std::make_shared<Annotation>(Annotation{.outcome = outcome});
  }
}

std::string Parameters::describe(const Indices& read) const {
  std::vector<std::string> entries;
  for (const std::size_t index : read) {
    const auto& [name, number, unit] = list_[index];
    entries.push_back(with_unit(fmt::format("{} = {}", name, number), unit));
  }
  return fmt::format("{}", fmt::join(entries, ", "));
}

std::string Parameters::with_constants(std::string relation, Site& site) const {
  const std::string typed = relation;
  for (std::size_t index = 0; index < list_.size(); ++index) {
    if (const auto& [name, number, unit] = list_[index]; holds_word(typed, name)) {
      relation += with_unit(fmt::format("; {} = {}", name, number), unit);
      site.read.insert(sources_[index].begin(), sources_[index].end());
    }
  }
  return relation;
}

void Parameters::expand_text(const std::string& text, Site& site, Value& result) {
  const Template parts(text, site.value.origin);
  const auto in_table = [&](const char* table) { return site.key.starts_with(table); };
  if (is_relation(text) &&
      std::ranges::any_of(std::array{"scalar.", "schedule.", "force.", "source.", "diagnostic."},
                          in_table)) {
    if (!parts.expressions.empty()) {
      throw fault(site, parts.expressions.front(),
                  "would lose its unit. After =, name a parameter plainly, with no ${ }.");
    }
    result.data = with_constants(text, site);
    return;
  }
  std::vector<Evaluation> outcomes;
  outcomes.reserve(parts.expressions.size());
  for (const std::string& expression : parts.expressions) {
    outcomes.push_back(evaluate(expression, site));
  }
  if (parts.is_lone()) {
    expand_lone(outcomes[0], site, result);
    return;
  }
  const bool has_units =
      std::ranges::any_of(outcomes, [](const Evaluation& one) { return one.measure.has_units; });
  const auto term = has_units ? parts.as_term() : std::nullopt;
  if (term && !term->unit.empty()) {
    const double sign = term->expression == parts.expressions[0] ? 1 : -1;
    const double number = number_before_unit(evaluate(term->expression, site), term->unit, site);
    result.data = parts.filled(std::vector{without_negative_zero(sign * number)});
    return;
  }
  std::vector<double> numbers;
  numbers.reserve(outcomes.size());
  for (const Evaluation& outcome : outcomes) {
    numbers.push_back(finite(outcome.plain, outcome, site));
  }
  result.data = parts.filled(numbers);
  if (has_units && site.key != "title") {
    if (const auto spelling = formula_spelling(parts, outcomes, tables_)) {
      warn(site, " A formula's x and y are in metres, and its t is in seconds.", *spelling);
    }
  }
}

Value Parameters::expand(const Value& value, const std::string& key) {
  Indices read;
  Value result = expand(value, key, read);
  if (key != "title" && !key.starts_with("ranges.")) {
    read_.merge(read);
  }
  return result;
}

Value Parameters::expand(const Value& value, const std::string& key, Indices& read) {
  Value result{{}, value.origin, value.si, value.folder};
  Site site{value, key};
  if (const auto* list = std::get_if<Value::List>(&value.data)) {
    auto& items = result.data.emplace<Value::List>();
    items.reserve(list->size());
    for (const Value& item : *list) {
      items.push_back(expand(item, key, site.read));
    }
  } else if (const auto* text = std::get_if<std::string>(&value.data)) {
    expand_text(*text, site, result);
  } else {
    result.data = value.data;
  }
  result.origin.parameters = describe(site.read);
  if (!site.advice.empty()) {  // an error may end the run before any warning is shown
    result.origin.parameters += ". For the units to count, write " + toml_string(site.advice);
  }
  read.merge(site.read);
  return result;
}

Value in_declared_unit(const std::string& name, const SettingsTree& table, Value given) {
  const Value& declared = table.find(name)->second.data();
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
