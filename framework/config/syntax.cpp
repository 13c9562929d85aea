#include "config/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chyle/characters.hpp>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <map>
#include <numbers>

#include "config/limits.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

using Form = Syntax::Form;

/// How many arguments each function takes; 0 for any number.
const std::map<std::string, std::size_t>& functions() {
  static const std::map<std::string, std::size_t> known{
      {"sin", 1},   {"cos", 1},  {"tan", 1},  {"asin", 1},  {"acos", 1},  {"atan", 1},
      {"sinh", 1},  {"cosh", 1}, {"tanh", 1}, {"asinh", 1}, {"acosh", 1}, {"atanh", 1},
      {"exp", 1},   {"ln", 1},   {"log", 1},  {"log2", 1},  {"log10", 1}, {"sqrt", 1},
      {"abs", 1},   {"sign", 1}, {"ceil", 1}, {"floor", 1}, {"round", 1}, {"rint", 1},
      {"atan2", 2}, {"pow", 2},  {"mod", 2},  {"hypot", 2}, {"min", 0},   {"max", 0},
      {"sum", 0},   {"avg", 0}};
  return known;
}

struct Level {
  Form form;
  std::vector<std::string_view> operators;
};

/// From the operators that bind least to those that bind most.
const std::array<Level, 5>& levels() {
  static const std::array<Level, 5> known{{{Form::any, {"||"}},
                                           {Form::all, {"&&"}},
                                           {Form::comparison, {"<=", ">=", "==", "!=", "<", ">"}},
                                           {Form::sum, {"+", "-"}},
                                           {Form::product, {"*", "/"}}}};
  return known;
}

std::size_t place_of(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) - names.begin();
}

std::string word_at(std::string_view text) {
  return {text.begin(), std::find_if_not(text.begin(), text.end(), is_name_character)};
}

class Parser {
public:
  Parser(std::string_view text, const Vocabulary& vocabulary)
      : rest_(trimmed(text)), vocabulary_(vocabulary) {}

  Syntax whole() {
    Syntax syntax = choice();
    if (!rest_.empty()) {
      throw unexpected();
    }
    return syntax;
  }

private:
  void skip(std::size_t length) { rest_ = trimmed(rest_.substr(length)); }

  bool take(std::string_view symbol) {
    const bool found = rest_.starts_with(symbol) && !rest_.starts_with("**");
    skip(found ? symbol.size() : 0);
    return found;
  }

  void close_bracket() {
    if (!take(")")) {
      throw rest_.empty() ? InputError("A bracket is not closed.") : unexpected();
    }
  }

  [[nodiscard]] bool is_variable(const std::string& word) const {
    return place_of(vocabulary_.variables, word) < vocabulary_.variables.size();
  }

  /// Why the text cannot go on as it does, after a value.
  [[nodiscard]] InputError unexpected() const {
    static const std::map<char, const char*> advice{
        {'=', "An expression cannot assign. To compare, write ==."},
        {',',
         "A comma only parts a function's arguments. Write a decimal comma as a point, as in 1.5."},
        {'%', "Write a remainder as mod(a, b)."},
        {'*', "Write a power as a^b."},
        {')', "A bracket is closed that was not opened."},
        {':', "A : needs a ? before it, as in t < 1 ? 0 : 2."}};
    if (const auto found = advice.find(rest_[0]); found != advice.end()) {
      return InputError{found->second};
    }
    const std::string word = word_at(rest_);
    if (is_letter(rest_[0]) && !is_variable(word) && !is_reserved(word)) {
      return InputError{fmt::format(
          "'{}' follows a value with no operator. A unit goes after the closing bracket, as in "
          "\"${{2 * 3}} mm\" or \"(2 * t) Pa\".",
          excerpt(word))};
    }
    if (!word.empty() || rest_[0] == '(') {
      return InputError{fmt::format("An operator, such as *, is missing before '{}'.",
                                    word.empty() ? "(" : excerpt(word))};
    }
    return InputError{fmt::format("'{}' has no meaning here.", excerpt(first_character(rest_)))};
  }

  Syntax choice() {
    const Deeper deeper(depth_);
    Syntax condition = operation(0);
    if (!take("?")) {
      return condition;
    }
    Syntax node{.form = Form::choice, .operators = {"?", ":"}};
    node.parts.push_back(std::move(condition));
    node.parts.push_back(choice());
    if (!take(":")) {
      throw rest_.empty() || rest_[0] == ')'
          ? InputError("A ? needs a : after it, as in t < 1 ? 0 : 2.")
          : unexpected();
    }
    node.parts.push_back(choice());
    return node;
  }

  Syntax operation(std::size_t level) {
    if (level == levels().size()) {
      return signed_power();
    }
    const auto& [form, operators] = levels()[level];
    Syntax node{.form = form};
    while (true) {
      node.parts.push_back(operation(level + 1));
      const auto next = std::find_if(operators.begin(), operators.end(),
                                     [&](std::string_view symbol) { return take(symbol); });
      if (next == operators.end()) {
        return node.operators.empty() ? std::move(node.parts[0]) : std::move(node);
      }
      node.operators.emplace_back(*next);
    }
  }

  Syntax signed_power() {
    const Deeper deeper(depth_);
    if (rest_.starts_with('-') || rest_.starts_with('+')) {
      Syntax node{.form = Form::sign, .text = std::string(1, rest_[0])};
      skip(1);
      node.parts.push_back(signed_power());
      return node;
    }
    Syntax base = operand();
    if (!take("^")) {
      return base;
    }
    Syntax node{.form = Form::power, .operators = {"^"}};
    node.parts.push_back(std::move(base));
    node.parts.push_back(signed_power());
    return node;
  }

  Syntax operand() {
    if (rest_.empty()) {
      throw InputError("Unexpected end of the expression: a value is missing.");
    }
    if (is_digit(rest_[0]) || rest_[0] == '.') {
      return number();
    }
    if (is_name_character(rest_[0])) {
      return name();
    }
    if (!take("(")) {
      throw InputError(fmt::format("Unexpected '{}': a value is missing before it.",
                                   excerpt(first_character(rest_))));
    }
    Syntax node{.form = Form::brackets};
    node.parts.push_back(choice());
    close_bracket();
    return node;
  }

  Syntax number() {
    Syntax node;
    const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), node.number);
    if (error != std::errc{} || (end != rest_.end() && *end == '.')) {
      throw InputError(fmt::format("'{}' does not start with a valid number.", excerpt(rest_)));
    }
    node.text.assign(rest_.begin(), end);
    skip(node.text.size());
    if (vocabulary_.units) {
      node.unit = unit();
      static_cast<void>(parse_unit(node.unit));
    }
    return node;
  }

  /// Any unit in square brackets, or else one that no variable's name can be taken for a part of.
  std::string unit() {
    if (take("[")) {
      const auto close = rest_.find(']');
      if (close == std::string_view::npos) {
        throw InputError("A unit's [ is not closed by ].");
      }
      const std::string inside(trimmed(rest_.substr(0, close)));
      skip(close + 1);
      return inside.starts_with('/') ? "1" + inside : inside;
    }
    std::size_t length = 0;
    const std::size_t first = rest_.starts_with("1/") ? 2 : 0;  // as in "20 1/s"
    for (std::size_t at = first; at < rest_.size() && is_letter(rest_[at]);) {
      const std::string word = word_at(rest_.substr(at));
      const bool called = trimmed(rest_.substr(at + word.size())).starts_with('(');
      if (is_variable(word) || word == "pi" || called) {
        break;
      }
      length = at + word.size();
      if (rest_.substr(length).starts_with('^')) {
        length += rest_.substr(length).starts_with("^-") ? 2 : 1;
        length += word_at(rest_.substr(length)).size();
      }
      const bool joined = length < rest_.size() && (rest_[length] == ' ' || rest_[length] == '/');
      at = joined ? length + 1 : rest_.size();
    }
    std::string text(rest_.substr(0, length));
    skip(length);
    return text;
  }

  Syntax name() {
    const std::string word = word_at(rest_);
    skip(word.size());
    const bool si = vocabulary_.units && word == "si" && rest_.starts_with('(');
    if (is_variable(word) && !si) {
      return {.form = Form::variable, .text = word, .index = place_of(vocabulary_.variables, word)};
    }
    if (word == "pi") {
      return {.text = word, .number = std::numbers::pi};
    }
    const std::size_t table = place_of(vocabulary_.tables, word);
    const auto function = functions().find(word);
    const bool is_table = table < vocabulary_.tables.size();
    if (!si && !is_table && function == functions().end()) {
      throw unknown(word);
    }
    if (!take("(")) {
      throw InputError(fmt::format("A {} needs brackets, as in {}({}).",
                                   is_table ? "table" : "function", word, is_table ? "t" : "2"));
    }
    Syntax node{.form = is_table ? Form::look_up : Form::call, .text = word, .index = table};
    do {
      node.parts.push_back(choice());
    } while (take(","));
    close_bracket();
    const std::size_t due = si || is_table ? 1 : function->second;
    if (due != 0 && node.parts.size() != due) {
      throw InputError(fmt::format("{}() takes {}, but has {}.", word,
                                   due == 1 ? "one argument" : "two arguments", node.parts.size()));
    }
    return node;
  }

  [[nodiscard]] InputError unknown(const std::string& word) const {
    const bool called = rest_.starts_with('(');
    std::vector<std::string> known = called ? vocabulary_.tables : vocabulary_.variables;
    if (called) {
      for (const auto& entry : functions()) {
        known.push_back(entry.first);
      }
    }
    known.emplace_back("pi");
    return InputError{fmt::format("There is no {} '{}'.{}", called ? "function" : "name",
                                  excerpt(word), suggestion(word, known))};
  }

  /// Counts one level of recursion for as long as it lives.
  class Deeper {
  public:
    explicit Deeper(std::size_t& depth) : depth_(depth) {
      if (++depth_ > 2 * limits::expression_nesting) {  // a bracket takes two levels
        throw InputError(fmt::format("The expression's nesting is past the limit of {} levels.",
                                     limits::expression_nesting));
      }
    }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --depth_; }

  private:
    std::size_t& depth_;
  };

  std::string_view rest_;
  const Vocabulary& vocabulary_;
  std::size_t depth_ = 0;
};

}  // namespace

Syntax parse_expression(std::string_view text, const Vocabulary& vocabulary) {
  if (text.size() > limits::expression_length) {
    throw InputError(fmt::format("The expression's length is past the limit of {} characters.",
                                 limits::expression_length));
  }
  return Parser(ascii_notation(text), vocabulary).whole();
}

std::string spelling(const Syntax& syntax,
                     const std::function<std::string(const Syntax&)>& special) {
  if (std::string text = special ? special(syntax) : ""; !text.empty()) {
    return text;
  }
  std::string parts;
  for (std::size_t i = 0; i < syntax.parts.size(); ++i) {
    if (i > 0) {
      parts += syntax.operators.empty()     ? ", "
               : syntax.form == Form::power ? "^"
                                            : " " + syntax.operators[i - 1] + " ";
    }
    parts += spelling(syntax.parts[i], special);
  }
  const bool bracketed =
      syntax.form == Form::call || syntax.form == Form::look_up || syntax.form == Form::brackets;
  return syntax.text + (bracketed ? "(" + parts + ")" : parts) +
         (syntax.unit.empty() ? "" : " [" + syntax.unit + "]");
}

void for_each_node(const Syntax& syntax, const std::function<void(const Syntax&)>& visit) {
  visit(syntax);
  for (const Syntax& part : syntax.parts) {
    for_each_node(part, visit);
  }
}

bool is_reserved(const std::string& name) { return name == "pi" || functions().contains(name); }

}  // namespace chyle
