#include "config/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <numbers>

#include "config/units.hpp"

namespace chyle {
namespace {

using Form = Syntax::Form;

constexpr std::array<std::string_view, 6> relations{"<", "<=", ">", ">=", "==", "!="};

/// muParser hands a function nothing but numbers, so the tables in use are found here.
thread_local const Expression::LookUp* tables_in_use = nullptr;

/// The terms are a value, then a relation's index and a value, and so on.
double chain(const double* terms, int count) {
  for (int i = 0; i + 2 < count; i += 2) {
    const double a = terms[i];
    const double b = terms[i + 2];
    const std::array holds{(a < b), (a <= b), (a > b), (a >= b), (a == b), (a != b)};
    if (!holds[static_cast<std::size_t>(terms[i + 1])]) {
      return 0;
    }
  }
  return 1;
}

double to_fifteen_digits(double x) {
  const std::string digits = fmt::format("{:.15g}", x);
  std::from_chars(digits.data(), digits.data() + digits.size(), x);
  return x;
}

std::unique_ptr<mu::Parser> make_parser() {
  auto parser = std::make_unique<mu::Parser>();
  const auto one = [&](const char* name, double (*function)(double)) {
    parser->DefineFun(name, function);
  };
  const auto two = [&](const char* name, double (*function)(double, double)) {
    parser->DefineFun(name, function);
  };
  const auto many = [&](const char* name, double (*function)(const double*, int)) {
    parser->DefineFun(name, function);
  };
  parser->ClearConst();  // its own pi has 12 digits
  parser->DefineConst("pi", std::numbers::pi);
  one("floor", [](double x) { return std::floor(x); });
  one("ceil", [](double x) { return std::ceil(x); });
  one("round", [](double x) { return std::round(x); });
  two("pow", [](double x, double y) { return std::pow(x, y); });
  two("hypot", [](double x, double y) { return std::hypot(x, y); });
  // The sign is the divisor's, so that mod(t, period) is a phase for t < 0 too.
  two("mod", [](double x, double y) {
    const double rest = std::fmod(x, y);
    return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest;
  });
  // muParser's own versions of these are school formulas, which overflow, cancel or misround.
  one("asinh", [](double x) { return std::asinh(x); });
  one("acosh", [](double x) { return std::acosh(x); });
  one("atanh", [](double x) { return std::atanh(x); });
  one("log2", [](double x) { return std::log2(x); });
  one("rint", [](double x) { return std::floor(x) + (x - std::floor(x) >= 0.5 ? 1 : 0); });
  // Its && and || cut constants to whole numbers, so that 0.5 is false.
  many("_all", [](const double* x, int n) { return std::count(x, x + n, 0.0) == 0 ? 1.0 : 0.0; });
  many("_any", [](const double* x, int n) { return std::count(x, x + n, 0.0) < n ? 1.0 : 0.0; });
  many("_chain", chain);
  one("_tidy", to_fifteen_digits);
  const auto look_up = +[](double table, double x) {
    return tables_in_use != nullptr ? (*tables_in_use)(static_cast<std::size_t>(table), x) : 0;
  };
  parser->DefineFun("_table", look_up, false);
  return parser;
}

std::string variable_name(std::size_t place) { return fmt::format("v{}", place); }

/// Spells a tree so that muParser gives what mathematics does.
struct Translation {
  const std::vector<std::size_t>& used;
  Expression::Rounding rounding;

  [[nodiscard]] std::string of(const Syntax& syntax) const {
    return spelling(syntax, [this](const Syntax& node) { return special(node); });
  }

  [[nodiscard]] std::string tidied(const Syntax& syntax) const {
    return rounding == Expression::Rounding::exact ? of(syntax) : "_tidy(" + of(syntax) + ")";
  }

  [[nodiscard]] std::string as_call(const std::string& function, const Syntax& node) const {
    std::string text = function + "(" + tidied(node.parts[0]);
    for (std::size_t i = 1; i < node.parts.size(); ++i) {
      if (node.form == Form::comparison) {
        text += fmt::format(
            ",{}", std::ranges::find(relations, node.operators[i - 1]) - relations.begin());
      }
      text += "," + tidied(node.parts[i]);
    }
    return text + ")";
  }

  [[nodiscard]] std::string special(const Syntax& node) const {
    const bool exact = rounding == Expression::Rounding::exact;
    switch (node.form) {
      case Form::number:
        return node.unit.empty() ? ""
                                 : fmt::format("{}", convert(node.number, parse_unit(node.unit)));
      case Form::variable:
        return variable_name(std::ranges::find(used, node.index) - used.begin());
      case Form::sign:  // muParser takes one sign at a time
        return node.parts[0].form == Form::sign ? node.text + "(" + of(node.parts[0]) + ")" : "";
      case Form::all:
        return as_call("_all", node);
      case Form::any:
        return as_call("_any", node);
      case Form::comparison:
        return node.parts.size() > 2 || !exact ? as_call("_chain", node) : "";
      case Form::look_up:
        return fmt::format("_table({},{})", node.index, of(node.parts[0]));
      case Form::call:
        if (node.text == "floor" || node.text == "ceil" || node.text == "round" ||
            node.text == "rint") {
          return as_call(node.text, node);
        }
        return node.text == "si" ? as_call("", node) : "";
      default:
        return "";
    }
  }
};

}  // namespace

Expression::Expression(const Syntax& syntax, Rounding rounding) : parser_(make_parser()) {
  for_each_node(syntax, [&](const Syntax& node) {
    if (node.form == Form::variable && std::ranges::count(used_, node.index) == 0) {
      used_.push_back(node.index);
    }
  });
  arguments_.resize(used_.size());
  try {
    for (std::size_t i = 0; i < used_.size(); ++i) {
      parser_->DefineVar(variable_name(i), &arguments_[i]);
    }
    std::string text = Translation{used_, rounding}.tidied(syntax);
    std::erase(text, ' ');  // muParser limits the length
    parser_->SetExpr(text);
    tables_in_use = nullptr;
    parser_->Eval();  // the first call parses
  } catch (const mu::ParserError& error) {
    std::string message = error.GetMsg();
    message = message.substr(0, std::min(message.find(" found at"), message.find(" at ")));
    throw InputError(excerpt(message) + (message.ends_with('.') ? "" : "."));
  }
}

Expression::~Expression() = default;

double Expression::operator()(std::span<const double> values, const LookUp* look_up) {
  for (std::size_t i = 0; i < used_.size(); ++i) {
    arguments_[i] = values[used_[i]];
  }
  tables_in_use = look_up;
  return parser_->Eval();
}

}  // namespace chyle
