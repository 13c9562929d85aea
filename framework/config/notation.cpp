#include <fmt/format.h>

#include <array>
#include <chyle/text.hpp>
#include <cmath>

#include <chyle/characters.hpp>
#include "config/annotation.hpp"
#include "config/config.hpp"
#include "config/expression.hpp"
#include "config/quantity.hpp"
#include "config/relation.hpp"
#include "config/table_formula.hpp"
#include "config/template.hpp"
#include "config/toml_writer.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

/// Whether text is meant as an expression, rather than as a quantity, be it right or wrong.
bool is_expression(const std::string& text, const std::vector<std::string>& variables) {
  if (text.starts_with('(') || text.starts_with("-(")) {
    return true;
  }
  if (variables.empty()) {
    return false;
  }
  for (auto at = text.begin(); at != text.end();) {
    const auto start = std::find_if(at, text.end(), is_letter);
    at = std::find_if_not(start, text.end(), is_name_character);
    const std::string word(start, at);
    if (std::find(variables.begin(), variables.end(), word) != variables.end() || word == "pi" ||
        (!word.empty() && trimmed({at, text.end()}).starts_with('(') && is_reserved(word))) {
      return true;
    }
  }
  return false;
}

/// One value, and the unit that its key asks for.
class Reading {
public:
  Reading(const Value& value, const std::string& unit, std::vector<TimeFormula>* noted = nullptr)
      : value_(value), unit_(unit), due_(parse_unit(unit)), noted_(noted) {}

  [[nodiscard]] Formula formula(const std::vector<std::string>& variables) const {
    if (const auto* whole = std::get_if<std::int64_t>(&value_.data)) {
      return number(static_cast<double>(*whole));
    }
    if (const auto* real = std::get_if<double>(&value_.data)) {
      return number(*real);
    }
    const auto* text = std::get_if<std::string>(&value_.data);
    if (text == nullptr) {
      const bool table = std::holds_alternative<std::monostate>(value_.data);
      const bool list = std::holds_alternative<Value::List>(value_.data);
      throw fault(table ? "this is a table." : shown() + (list ? " is a list." : " is no number."));
    }
    const std::string ascii = ascii_notation(*text);
    // A name may be both a unit and a variable: "2 s" is a time, but "2/t" is not per tonne.
    const auto plain = split_quantity(ascii);
    if (plain && parse_unit(plain->unit).powers == due_.powers &&
        (!due_.powers.empty() || !is_expression(ascii, variables))) {
      return constant(*plain);
    }
    if (const auto tables = value_.annotation ? value_.annotation->tables : nullptr;
        tables && std::ranges::any_of(tables->names, [&](auto& name) {
          return holds_word(split_term(ascii).expression, name);
        })) {
      return with_tables(split_term(ascii), variables, tables);
    }
    const bool arithmetic = !plain && !variables.empty() &&
                            ascii.find_first_of("+-*/^", 1) != std::string::npos &&
                            ascii.find_first_not_of("0123456789.eE+-*/^() ") == std::string::npos;
    if (!arithmetic && !is_expression(ascii, variables)) {
      return constant(explained([&] { return parse_quantity(ascii); }));
    }
    return compiled(split_term(ascii), variables);
  }

  [[nodiscard]] Relation relation(const std::vector<Variable>& variables) const {
    const auto* text = std::get_if<std::string>(&value_.data);
    if (text != nullptr && is_relation(*text)) {
      try {
        TimeFormula parsed;
        Relation relation = compile_relation(value_, due_, variables, parsed);
        note(std::move(parsed));
        return relation;
      } catch (const InputError& error) {
        throw fault(fmt::format("\"{}\" will not do. {}",
                                excerpt(trimmed(text->substr(0, text->find(';')))), error.what()));
      }
    }
    if (text != nullptr && !split_quantity(*text) &&
        (text->find_first_of("*(+") != std::string::npos ||
         std::ranges::any_of(variables, [&](auto& one) { return holds_word(*text, one.name); }))) {
      throw InputError(
          fmt::format("is {}, but a relation starts with =. It names parameters "
                      "plainly, and gives numbers their units, as in "
                      "\"= rate * (2 mM - dye)\".",
                      shown()));
    }
    return {[number = formula({})(0)](auto /*values*/) { return number; }};
  }

private:
  [[nodiscard]] std::string shown() const { return excerpt(toml_value(value_)); }

  void note(TimeFormula formula) const {
    bool reads_time = false;
    for_each_node(formula.syntax, [&](const Syntax& node) {
      reads_time |= node.form == Syntax::Form::variable && node.text == "t";
    });
    if (noted_ != nullptr && reads_time) {
      noted_->emplace_back(std::move(formula)).origin = value_.origin;
    }
  }

  [[nodiscard]] InputError fault(const std::string& reason, std::string example = "2") const {
    if (due_.powers.empty()) {
      return InputError{"needs a pure number, but " + reason};
    }
    const std::string kind = kind_of(due_);
    if (due_.powers == parse_unit("rad").powers) {
      return InputError{fmt::format("needs an angle, such as \"{} deg\", but {}", example, reason)};
    }
    return InputError{fmt::format("needs {}, such as \"{} {}\", but {}",
                                  kind.starts_with("a quantity") ? "a quantity in " + unit_ : kind,
                                  example, unit_, reason)};
  }

  template <class Read>
  std::invoke_result_t<Read> explained(Read read) const {
    try {
      return read();
    } catch (const InputError& error) {
      throw fault(fmt::format("{} cannot be read. {}", shown(), error.what()));
    }
  }

  /// The unit that was typed after `number`, if it has the right dimension.
  [[nodiscard]] Unit checked(const std::string& typed, const std::string& number) const {
    if (typed.empty() && !due_.powers.empty() && !value_.si) {
      const bool angle = due_.powers == parse_unit("rad").powers;
      throw fault(shown() + " has no unit." + (angle ? " Radians are written rad." : ""), number);
    }
    Unit unit = explained([&] { return parse_unit(typed); });
    if (typed.empty() || unit.powers == due_.powers) {
      return unit;
    }
    Unit inverse = unit;
    for (auto& entry : inverse.powers) {
      entry.second = -entry.second;
    }
    if (inverse.powers == due_.powers) {
      throw fault(fmt::format("{} is {}, its reciprocal.", shown(), kind_of(unit)));
    }
    const auto slash = typed.find('/');
    const bool divides_once = slash != std::string::npos && typed[slash + 1] != '(' &&
                              typed.find_first_of(" *.", slash + 2) != std::string::npos;
    throw fault(fmt::format("{} is {}.{}", shown(), kind_of(unit),
                            divides_once ? " A slash divides by one unit, so put brackets round "
                                           "more, as in \"kg/(m s)\"."
                                         : unit_advice(typed)),
                number);
  }

  [[nodiscard]] Formula finite(double number) const {
    if (!std::isfinite(number)) {
      throw fault(shown() + " is not finite.");
    }
    return Formula::constant(number);
  }

  [[nodiscard]] Formula constant(const Quantity& quantity) const {
    static_cast<void>(finite(quantity.number));
    return finite(
        convert(quantity.number, checked(quantity.unit, fmt::format("{}", quantity.number))));
  }

  /// A bare number, or the plain number of a ${...} that has a dimension.
  [[nodiscard]] Formula number(double plain) const {
    const auto& annotation = value_.annotation;
    if (!annotation || !annotation->outcome || annotation->outcome->plain != plain) {
      return constant({plain, ""});
    }
    const Evaluation& outcome = *annotation->outcome;
    const Measure& measure = outcome.measure;
    if (due_.powers.empty() && !measure.mixed) {
      return constant({plain, ""});
    }
    const std::string written = "${" + excerpt(outcome.text) + "}";
    if (!measure.fault.empty()) {
      throw fault(fmt::format("{} has no unit. {}", written, measure.fault));
    }
    // An angle times a radius is a length, but an angular rate is no frequency.
    const Unit unit = measure.unit().value_or(Unit{});
    const bool radians_count = due_.powers.contains("rad") || kind_of(due_) == "a frequency";
    if (radians_count ? unit.powers != due_.powers : !measure.measures(due_)) {
      throw fault(fmt::format("{} is {}.", written, kind_of(unit)));
    }
    return finite(outcome.si);
  }

  [[nodiscard]] Formula compiled(const Term& term,
                                 const std::vector<std::string>& variables) const {
    const Syntax syntax = explained([&] { return parse_expression(term.expression, {variables}); });
    const auto expression = explained([&] { return std::make_shared<Expression>(syntax); });
    note({syntax, variables});
    const bool bracketed = !term.unit.empty() || split_term(term.expression + " m").unit == "m";
    const Unit unit = checked(
        term.unit, bracketed ? excerpt(term.expression) : "(" + excerpt(term.expression) + ")");
    if (expression->used().empty()) {
      const double number = (*expression)({});
      return finite(std::isfinite(number) ? convert(number, unit) : number);
    }
    Formula formula = Formula::of(
        variables.size(), [expression, size = static_cast<double>(unit.size)](const auto& values) {
          return size * (*expression)(values);
        });
    for (const std::size_t index : expression->used()) {
      formula.used.push_back(variables[index]);
    }
    return formula;
  }

  [[nodiscard]] Formula with_tables(const Term& term, const std::vector<std::string>& variables,
                                    const std::shared_ptr<const MeasuredTables>& tables) const {
    const Syntax syntax = explained([&] {
      return parse_expression(term.expression, {variables, tables->names});
    });
    const std::string bracketed = "(" + excerpt(term.expression) + ")";
    const Unit unit = term.unit.empty() ? Unit{} : checked(term.unit, excerpt(term.expression));
    const TableFormula formula(syntax, unit, variables, tables);
    const Measure& measure = formula.measure();
    if (measure.quantity && !measure.bare_number && !measure.measures(due_)) {
      throw fault(fmt::format("{} is {}.", shown(), kind_of(measure.unit().value_or(Unit{}))));
    }
    // A table brings its unit along, but a number that is added to it needs one.
    if (term.unit.empty() && !(measure.fault.empty() && measure.measures(due_))) {
      static_cast<void>(checked("", bracketed));
    }
    if (!measure.agrees_with(unit)) {
      throw fault(fmt::format("{} joins numbers in unlike units. Write it in {}.", shown(),
                              due_.powers.empty() ? "SI units" : unit_));
    }
    note({syntax, variables, {}, tables, formula.table_sizes()});
    return formula.compiled(value_.origin);
  }

  const Value& value_;
  const std::string& unit_;
  Unit due_;
  std::vector<TimeFormula>* noted_;
};

class ConfigNotation final : public Notation {
public:
  explicit ConfigNotation(std::vector<TimeFormula>* noted = nullptr) : noted_(noted) {}

  [[nodiscard]] double quantity(const Value& value, const std::string& unit) const override {
    const double number = Reading(value, unit).formula({})(0);
    if (!std::isfinite(number)) {  // all but what tables give has been checked
      throw InputError("is not finite.");
    }
    return number;
  }

  [[nodiscard]] Formula formula(const Value& value, const std::string& unit,
                                const std::vector<std::string>& variables) const override {
    if (variables.size() > 4) {
      throw std::logic_error("A formula has at most four variables.");
    }
    return Reading(value, unit, noted_).formula(variables);
  }

  [[nodiscard]] Relation relation(const Value& value, const std::string& unit,
                                  const std::vector<Variable>& variables) const override {
    return Reading(value, unit, noted_).relation(variables);
  }

  [[nodiscard]] std::vector<std::array<double, 2>> rows(
      const Value& value, const std::array<std::string, 2>& units) const override {
    const auto* name = std::get_if<std::string>(&value.data);
    const auto tables = value.annotation ? value.annotation->tables : nullptr;
    const std::vector<std::string> names = tables ? tables->names : std::vector<std::string>{};
    const auto found = name != nullptr ? std::ranges::find(names, *name) : names.end();
    if (found == names.end()) {
      throw InputError(
          fmt::format("needs the NAME of a [table.NAME], but is {}.{}", excerpt(toml_value(value)),
                      name != nullptr && !names.empty() ? suggestion(*name, names) : ""));
    }
    return tables->list[found - names.begin()].rows(units);
  }

  [[nodiscard]] double size_of(const std::string& unit) const override {
    return static_cast<double>(parse_unit(unit).size);
  }

private:
  std::vector<TimeFormula>* noted_;
};

}  // namespace

const Notation& notation() {
  static const ConfigNotation instance;
  return instance;
}

std::unique_ptr<Notation> noting_notation(std::vector<TimeFormula>& noted) {
  return std::make_unique<ConfigNotation>(&noted);
}

}  // namespace chyle
