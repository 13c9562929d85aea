#include "config/unit_spellings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/expression.hpp"

namespace chyle {
namespace {

constexpr std::size_t most_choices = 6;  // each may be spelt in three ways

/// A formula whose ${...} stand as variables, so that their units can be followed through it.
class FormulaUnits {
public:
  FormulaUnits(const Template& parts, const std::vector<Evaluation>& outcomes,
               const std::vector<std::string>& tables)
      : outcomes_(outcomes) {
    Vocabulary vocabulary{.tables = tables};
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
      vocabulary.variables.push_back(fmt::format("_{}", i));
      values_.push_back(outcomes[i].plain);
    }
    const Term term = split_term(ascii_notation(parts.filled(vocabulary.variables)));
    vocabulary.variables.insert(vocabulary.variables.end(), {"x", "y", "z", "t", "s"});
    syntax_ = parse_expression(term.expression, vocabulary);
    unit = parse_unit(term.unit);
    unit_name = term.unit;
  }

  /// Whether the units agree, if the ${...} measure these.
  [[nodiscard]] bool agree(const std::vector<Measure>& measures) const {
    const auto measure = [&](const Syntax& node) {
      if (node.form == Syntax::Form::look_up) {
        return Measure{};
      }
      return node.index < measures.size() ? measures[node.index] : Measure::of_variable(node.text);
    };
    const auto value = [&](const Syntax& node) -> std::optional<double> {
      Expression exponent(node);
      const auto varies = [&](std::size_t index) { return index >= outcomes_.size(); };
      return std::ranges::any_of(exponent.used(), varies) ? std::nullopt
                                                          : std::optional(exponent(values_));
    };
    return measure_of(syntax_, {measure, value}).agrees_with(unit);
  }

  Unit unit;
  std::string unit_name;

private:
  const std::vector<Evaluation>& outcomes_;
  std::vector<double> values_;
  Syntax syntax_;
};

std::string divided(const Syntax& syntax, const std::string& unit) {
  const bool bound = syntax.operators.empty() || syntax.form == Syntax::Form::product;
  return (bound ? spelling(syntax) : "(" + spelling(syntax) + ")") + " / 1 [" + unit + "]";
}

/// Tries each ${...} as it is, in SI, and in the formula's unit. The fewest changes win.
std::string respelt(const FormulaUnits& formula, const Template& parts,
                    const std::vector<Evaluation>& outcomes) {
  std::vector<std::string> choices;
  for (const Evaluation& outcome : outcomes) {
    if (outcome.measure.has_units && outcome.measure.fault.empty() &&
        std::ranges::count(choices, outcome.text) == 0 && choices.size() < most_choices) {
      choices.push_back(outcome.text);
    }
  }
  std::string best;
  std::size_t fewest = outcomes.size() + 1;
  for (int code = 1; code < std::lround(std::pow(3, choices.size())); ++code) {
    std::vector<Measure> measures;
    std::vector<std::string> fillings;
    std::size_t changes = 0;
    for (const Evaluation& outcome : outcomes) {
      const auto place = std::ranges::find(choices, outcome.text) - choices.begin();
      const auto way = code / std::lround(std::pow(3, place)) % 3;
      Measure& measure = measures.emplace_back(outcome.measure);
      std::string text = outcome.text;
      if (way == 1 || (way == 2 && measure.measures(formula.unit) && !formula.unit_name.empty())) {
        measure.sizes = {way == 1 ? 1 : static_cast<double>(formula.unit.size)};
        measure.mixed = false;
        text = way == 1 ? "si(" + text + ")" : divided(outcome.syntax, formula.unit_name);
        ++changes;
      }
      fillings.push_back("${" + text + "}");
    }
    if (changes < fewest && formula.agree(measures)) {
      fewest = changes;
      best = parts.filled(fillings);
    }
  }
  return best;
}

}  // namespace

std::string term_spelling(const Evaluation& outcome, const std::string& unit,
                          const std::vector<Parameter>& parameters, bool lone_will_do) {
  const Measure& measure = outcome.measure;
  const Unit written = parse_unit(unit);
  const std::string after = unit.empty() ? "" : " " + unit;
  if (measure.fault.empty() && !measure.powers.empty() && measure.measures(written)) {
    const Unit own = measure.unit().value_or(Unit{});
    if (lone_will_do && own.powers == written.powers) {
      return "${" + outcome.text + "}";
    }
    return "${si(" + outcome.text + ")}" + (unit.empty() ? "" : " " + si_name(written));
  }
  if (measure.fault.empty() && (unit.empty() || measure.powers.empty())) {
    return "${si(" + outcome.text + ")}" + (written.powers.empty() ? "" : after);
  }
  // Bare numbers in it have units of their own, so each parameter becomes a number to suit them.
  const auto as_number = [&](const Syntax& node) -> std::string {
    if (node.form != Syntax::Form::variable || parameters[node.index].unit.empty()) {
      return "";
    }
    const bool like = parse_unit(parameters[node.index].unit).powers == written.powers;
    return like && written.size != 1 ? "(" + divided(node, unit) + ")" : "si(" + node.text + ")";
  };
  return "${" + spelling(outcome.syntax, as_number) + "}" + after;
}

std::optional<std::string> formula_spelling(const Template& parts,
                                            const std::vector<Evaluation>& outcomes,
                                            const std::vector<std::string>& tables) {
  try {
    const FormulaUnits formula(parts, outcomes, tables);
    std::vector<Measure> measures;
    measures.reserve(outcomes.size());
    for (const Evaluation& outcome : outcomes) {
      measures.push_back(outcome.measure);
    }
    return formula.agree(measures) ? std::nullopt
                                   : std::optional(respelt(formula, parts, outcomes));
  } catch (const InputError&) {
    return std::nullopt;  // it is a name or a path, or the key's reader will say what is wrong
  }
}

}  // namespace chyle
