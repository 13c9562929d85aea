// What the Parameters make of each ${...} in a setting.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/text.hpp>
#include <cmath>

#include "config/expression.hpp"
#include "config/parameter_value.hpp"
#include "config/parameters.hpp"
#include "config/relation.hpp"
#include "config/toml_writer.hpp"
#include "config/unit_spellings.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

void set_number(Value& value, double number) {
  if (number == std::floor(number) && std::abs(number) < 0x1p53) {
    value.data = static_cast<std::int64_t>(number);
  } else {
    value.data = number;
  }
}

double without_negative_zero(double number) { return number == 0 ? 0 : number; }

}  // namespace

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
  for (const auto& [name, formula] : formulas_) {
    if (holds_word(expression, name)) {
      throw fault(site, expression,
                  fmt::format("needs a number, but {0} is a formula of t. That can only be "
                              "the whole of a setting, as \"${{{0}}}\".",
                              name));
    }
  }
  Evaluation outcome{std::string(trimmed(expression)),
                     explained([&] { return parse_expression(expression, vocabulary_); })};
  for_each_node(outcome.syntax, [&](const Syntax& node) {
    if (node.form == Syntax::Form::variable) {
      resolve(node.index);
      site.read.insert(sources_[node.index].begin(), sources_[node.index].end());
    } else if (node.form == Syntax::Form::look_up) {
      measured(node.text);
    }
  });
  const Expression::LookUp look_up = [&](std::size_t index, double argument) {
    const MeasuredTable& table = measured(vocabulary_.tables[index]);
    if (!table.covers(argument)) {
      throw InputError("It " + table.shortfall(argument));
    }
    return table(argument);
  };
  const auto compute = [&](const Syntax& syntax, bool by_dimensions) {
    return without_negative_zero(explained([&] {
      return by_dimensions ? Expression(syntax, Expression::Rounding::forgiving)(si_, &look_up)
                           : Expression(syntax)(plain_, &look_up);
    }));
  };
  const Meanings meanings{
      [&](const Syntax& node) {
        return node.form == Syntax::Form::look_up
                   ? Measure::of_quantity({1, measured(node.text).unit().powers})
                   : measures_[node.index];
      },
      [&](const Syntax& node) { return compute(node, true); }};
  for_each_node(outcome.syntax, [&](const Syntax& node) {
    if (node.form != Syntax::Form::look_up) {
      return;
    }
    if (const Unit& due = measured(node.text).argument_unit();
        !measure_of(node.parts[0], meanings).measures(due)) {
      throw fault(site, expression,
                  fmt::format("must read the table {} at {}.", node.text, kind_of(due)));
    }
  });
  Measure& measure = outcome.measure;
  measure = measure_of(outcome.syntax, meanings);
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
  if (is_relation(text) && std::ranges::any_of(std::array{"scalar.", "schedule.", "force.",
                                                          "source.", "diagnostic.", "part."},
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
    if (const auto spelling = formula_spelling(parts, outcomes, vocabulary_.tables)) {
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
  if (const auto name = formula_named(value)) {
    read_formulas_.insert(*name);
    return expand(formulas_.at(*name), key, read);
  }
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

}  // namespace chyle
