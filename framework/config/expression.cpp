#include "config/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <charconv>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <numbers>

#include <chyle/characters.hpp>
#include "config/limits.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

std::unique_ptr<mu::Parser> make_parser() {
  auto parser = std::make_unique<mu::Parser>();
  parser->ClearConst();  // its own pi has 12 digits
  parser->DefineConst("pi", std::numbers::pi);
  parser->DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser->DefineFun(
      "ceil", +[](double x) { return std::ceil(x); });
  parser->DefineFun(
      "round", +[](double x) { return std::round(x); });
  parser->DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser->DefineFun(
      "hypot", +[](double x, double y) { return std::hypot(x, y); });
  // The sign is the divisor's, so that mod(t, period) is a phase for t < 0 too.
  parser->DefineFun(
      "mod", +[](double x, double y) {
        const double rest = std::fmod(x, y);
        return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest;
      });
  return parser;
}

const std::vector<std::string>& functions() {
  static const std::vector<std::string> names = [] {
    const auto parser = make_parser();
    std::vector<std::string> found;
    for (const auto& entry : parser->GetFunDef()) {
      found.push_back(entry.first);
    }
    return found;
  }();
  return names;
}

bool holds(const std::vector<std::string>& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Goes through an expression before muParser does, which would take "1,5" for 5 and let "t=3"
/// assign. It also finds the variables.
class Screen {
public:
  Screen(std::string_view text, const std::vector<std::string>& names) : names_(names) {
    for (rest_ = trimmed(text); !rest_.empty(); rest_ = trimmed(rest_)) {
      if (is_digit(rest_[0]) || rest_[0] == '.') {
        number();
      } else if (is_name_character(rest_[0])) {
        name();
      } else {
        symbol();
      }
    }
    if (!calls_.empty()) {
      throw InputError("A bracket is not closed.");
    }
  }

  std::string plain;
  std::vector<std::size_t> used;

private:
  void copy(std::size_t length, bool operand) {
    if (operand && after_operand_) {
      throw InputError(fmt::format("An operator, such as *, is missing before '{}'.",
                                   excerpt(rest_.substr(0, length))));
    }
    plain += rest_.substr(0, length);
    rest_.remove_prefix(length);
    after_operand_ = operand;
  }

  void number() {
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), value);
    if (error != std::errc{} || (end != rest_.end() && *end == '.')) {
      throw InputError(fmt::format("'{}' does not start with a valid number.", excerpt(rest_)));
    }
    copy(end - rest_.begin(), true);
  }

  void name() {
    const std::string word(rest_.begin(),
                           std::find_if_not(rest_.begin(), rest_.end(), is_name_character));
    const auto variable = std::find(names_.begin(), names_.end(), word);
    const bool called = trimmed(rest_.substr(word.size())).starts_with('(');
    if (variable != names_.end()) {
      const std::size_t index = variable - names_.begin();
      if (std::find(used.begin(), used.end(), index) == used.end()) {
        used.push_back(index);
      }
    } else if (holds(functions(), word)) {
      if (!called) {
        throw InputError(fmt::format("A function needs brackets, as in {}(2).", word));
      }
      copy(word.size(), true);
      rest_ = trimmed(rest_);
      calls_.push_back(true);
      copy(1, false);
      return;
    } else if (word != "pi") {
      throw unknown(word, called);
    }
    copy(word.size(), true);
  }

  [[nodiscard]] InputError unknown(const std::string& word, bool called) const {
    if (after_operand_) {
      return InputError{fmt::format(
          "'{}' follows a value with no operator. A unit goes after the closing bracket, as in "
          "\"${{2 * 3}} mm\" or \"(2 * t) Pa\".",
          excerpt(word))};
    }
    auto known = called ? functions() : names_;
    known.emplace_back("pi");
    return InputError{fmt::format("There is no {} '{}'.{}", called ? "function" : "name",
                                  excerpt(word), suggestion(word, known))};
  }

  void symbol() {
    for (const auto* pair : {"<=", ">=", "==", "!=", "&&", "||"}) {
      if (rest_.starts_with(pair)) {
        copy(2, false);
        return;
      }
    }
    const char c = rest_[0];
    if (c == '=') {
      throw InputError("An expression cannot assign. To compare, write ==.");
    }
    if (c == ',' && (calls_.empty() || !calls_.back())) {
      throw InputError(
          "A comma only parts a function's arguments. Write a decimal comma as a "
          "point, as in 1.5.");
    }
    if (c == '%' || rest_.starts_with("**")) {
      throw InputError(c == '%' ? "Write a remainder as mod(a, b)." : "Write a power as a^b.");
    }
    if (std::string_view("+-*/^<>?:,()").find(c) == std::string::npos) {
      throw InputError(fmt::format("'{}' has no meaning here.", excerpt(first_character(rest_))));
    }
    if (c == ')' && calls_.empty()) {
      throw InputError("A bracket is closed that was not opened.");
    }
    copy(1, c == '(');
    after_operand_ = c == ')';
    if (c == '(') {
      calls_.push_back(false);
    } else if (c == ')') {
      calls_.pop_back();
    }
  }

  const std::vector<std::string>& names_;
  std::string_view rest_;
  std::vector<bool> calls_;  ///< For each open bracket, whether it is a function's.
  bool after_operand_ = false;
};

}  // namespace

Expression::Expression(std::string_view text, const std::vector<std::string>& names) {
  if (text.size() > limits::expression_length) {
    throw InputError(fmt::format("The expression's length is past the limit of {} characters.",
                                 limits::expression_length));
  }
  const std::string ascii = ascii_notation(text);
  const Screen screen(ascii, names);
  used_ = screen.used;
  arguments_.resize(used_.size());
  try {
    parser_ = make_parser();
    for (std::size_t i = 0; i < used_.size(); ++i) {
      parser_->DefineVar(names[used_[i]], &arguments_[i]);
    }
    parser_->SetExpr(screen.plain);
    parser_->Eval();  // the first call parses
  } catch (const mu::ParserError& error) {
    std::string message = error.GetMsg();
    message = message.substr(0, std::min(message.find(" found at"), message.find(" at ")));
    throw InputError(excerpt(message) + (message.ends_with('.') ? "" : "."));
  }
}

Expression::~Expression() = default;

double Expression::operator()(std::span<const double> values) {
  for (std::size_t i = 0; i < used_.size(); ++i) {
    arguments_[i] = values[used_[i]];
  }
  return parser_->Eval();
}

bool Expression::reserves(const std::string& name) {
  return name == "pi" || holds(functions(), name);
}

}  // namespace chyle
