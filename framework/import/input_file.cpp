#include "import/input_file.hpp"

#include <fmt/format.h>

#include <chyle/text.hpp>
#include <cmath>

#include <chyle/characters.hpp>
#include "config/expression.hpp"
#include "config/limits.hpp"

namespace chyle {
namespace {

constexpr auto npos = std::string::npos;

/// Blanks the comments, and keeps the lines where they are.
std::string without_comments(std::string text, InputFile::Dialect dialect) {
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto rest = std::string_view(text).substr(at);
    quoted = rest[0] != '\n' && quoted != (rest[0] == '"');
    const bool percent = rest[0] == '%' && dialect == InputFile::Dialect::ib2d;
    const bool hash = rest[0] == '#' && !rest.starts_with("#include \"");
    std::size_t length = 0;
    if (!quoted && (percent || hash || rest.starts_with("//"))) {
      length = rest.find('\n');
    } else if (!quoted && rest.starts_with("/*")) {
      length = std::min(rest.find("*/", 2), rest.size()) + 2;
    }
    const auto end = text.begin() + at + std::min(length, rest.size());
    std::replace_if(
        text.begin() + at, end, [](char c) { return c != '\n'; }, ' ');
  }
  return text;
}

/// A value ends with its line, unless a comma, an operator or an open bracket carries it on.
std::size_t value_length(std::string_view text, InputFile::Dialect dialect) {
  int depth = 0;
  bool quoted = false;
  char last = ' ';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool goes_on = dialect == InputFile::Dialect::ibamr && !quoted &&
                         (depth > 0 || std::string_view(",+-*/").find(last) != npos);
    if ((c == '\n' && !goes_on) || (!quoted && (c == ';' || c == '}'))) {
      return at;
    }
    quoted = quoted != (c == '"');
    depth += quoted
                 ? 0
                 : static_cast<int>(c == '(' || c == '[') - static_cast<int>(c == ')' || c == ']');
    last = c == ' ' || c == '\t' || c == '\n' ? last : c;
  }
  return text.size();
}

std::vector<std::string> split_items(std::string_view text) {
  std::vector<std::string> items(1);
  int depth = 0;
  bool quoted = false;
  for (const char c : text) {
    quoted = quoted != (c == '"');
    depth += quoted ? 0 : static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == ',' && depth == 0 && !quoted) {
      items.emplace_back();
    } else {
      items.back() += c;
    }
  }
  for (std::string& item : items) {
    item = std::string(trimmed(item));
  }
  return items;
}

/// What the slash at `at` divides, the whole product before it, or else the one factor after it.
std::string operand(const std::vector<std::string>& tokens, std::size_t at, int direction) {
  std::string text;
  int depth = 0;
  for (std::size_t n = at + direction; n < tokens.size(); n += direction) {
    const std::string& token = tokens[n];
    depth += direction * (int{token == "("} - int{token == ")"});
    const bool exponent = n > 0 && (is_digit(tokens[n - 1][0]) || tokens[n - 1][0] == '.') &&
                          lower_case(tokens[n - 1]).ends_with('e');
    const bool sign = (token == "+" || token == "-") && !exponent;
    if (depth < 0 || (depth == 0 && direction < 0 && (sign || token == ","))) {
      break;
    }
    text.insert(direction < 0 ? 0 : text.size(), token);
    if (depth == 0 && direction > 0 && !sign) {
      break;
    }
  }
  return text;
}

}  // namespace

std::vector<std::string> split_tokens(std::string_view text) {
  std::vector<std::string> tokens;
  for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
    const auto in_word = [](char c) { return is_name_character(c) || c == '.'; };
    const std::size_t length = std::find_if_not(text.begin(), text.end(), in_word) - text.begin();
    tokens.emplace_back(text.substr(0, std::max<std::size_t>(length, 1)));
    text.remove_prefix(tokens.back().size());
  }
  return tokens;
}

InputFile::InputFile(const std::filesystem::path& file) {
  const std::string text = without_typesetting(read_text(file, limits::file_megabytes));
  const std::string code = lower_case(without_comments(text, Dialect::ib2d));
  const auto has = [&](const char* word) { return code.find(word) != npos; };
  if ((has("string_name") || has("tfinal")) && !has("cartesiangeometry")) {
    dialect_ = Dialect::ib2d;
  }
  parse(without_comments(text, dialect_), file.string());
}

void InputFile::parse(const std::string& text, const std::string& name) {
  std::vector<std::string> blocks{""};
  Origin origin{name, 1};
  std::string_view rest = text;
  const auto take = [&](std::size_t length) {
    const auto taken = rest.substr(0, length);
    origin.line += static_cast<int>(std::count(taken.begin(), taken.end(), '\n'));
    rest.remove_prefix(taken.size());
    return taken;
  };
  for (take(rest.find_first_not_of(" \t\n;")); !rest.empty();
       take(rest.find_first_not_of(" \t\n;"))) {
    const Origin start{name, origin.line};
    if (rest[0] == '}' && blocks.size() > 1) {
      blocks.pop_back();
      take(1);
      continue;
    }
    const auto line = rest;
    const std::string key(take(rest.find_first_of(" \t\n={};")));
    take(rest.find_first_not_of(" \t\n"));
    const auto sign = take(1);
    if (key.empty() || key.size() > 100 || (sign != "=" && sign != "{")) {
      throw InputError(start, fmt::format("'{}' is neither `key = value` nor the start of a block.",
                                          excerpt(trimmed(line.substr(0, line.find('\n'))))));
    }
    if (sign == "{") {
      blocks.push_back(blocks.back().empty() ? key : blocks.back() + "/" + key);
    } else {
      places_.emplace(std::pair{blocks.back(), key}, entries_.size());
      entries_.push_back(
          {blocks.back(), key, std::string(trimmed(take(value_length(rest, dialect_)))), start});
    }
    if (blocks.size() > limits::nesting || entries_.size() > limits::keys) {
      throw InputError(start, fmt::format("the file is past the limit of {} nested blocks, or of "
                                          "{} keys.",
                                          limits::nesting, limits::keys));
    }
  }
  if (blocks.size() > 1) {
    throw InputError(origin, fmt::format("the block {} is not closed.", excerpt(blocks.back())));
  }
}

const InputFile::Entry* InputFile::find(const std::string& block, const std::string& key) const {
  const auto [first, last] = places_.equal_range({block, key});
  if (first == last) {
    return nullptr;
  }
  read_.insert(first->first);
  return &entries_[std::prev(last)->second];
}

const InputFile::Entry* InputFile::first_in(const std::string& part) const {
  const auto found = std::ranges::find_if(
      entries_, [&](const Entry& entry) { return entry.block.find(part) != npos; });
  return found == entries_.end() ? nullptr : &*found;
}

std::optional<double> InputFile::plain_number(const Entry& entry) const {
  try {
    return number(entry);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Puts its value in the place of each int(...) and its like, spelt as the type that it gives.
std::string InputFile::without_casts(const Entry& entry, const std::string& text,
                                     std::size_t depth) const {
  std::string result;
  std::size_t copied = 0;
  for (auto open = text.find('('); open != npos;
       open = text.find('(', std::max(open + 1, copied))) {
    const auto before = trimmed(std::string_view(text).substr(copied, open - copied));
    const auto name = before.substr(
        before.rend() - std::find_if_not(before.rbegin(), before.rend(), is_name_character));
    if (name != "int" && name != "double" && name != "float" && name != "fabs") {
      continue;
    }
    std::size_t close = open + 1;
    for (int nested = 1; close < text.size(); ++close) {
      nested += int{text[close] == '('} - int{text[close] == ')'};
      if (nested == 0) {
        break;
      }
    }
    if (close == text.size()) {
      break;  // the expression's reader names the open bracket
    }
    const double value = evaluate(entry, text.substr(open + 1, close - open - 1), depth + 1);
    result += before.substr(0, before.size() - name.size());
    result += name == "int" ? fmt::format("({:.0f})", std::trunc(value))
                            : fmt::format("({:.17e})", name == "fabs" ? std::abs(value) : value);
    copied = close + 1;
  }
  return result + text.substr(copied);
}

const InputFile::Entry* InputFile::visible_from(const Entry& entry, const std::string& name) const {
  for (std::string block = entry.block;; block.resize(std::max<long>(block.rfind('/'), 0))) {
    const Entry* found = find(block, name);
    if (found != nullptr && found != &entry) {
      return found;
    }
    if (block.empty()) {
      return nullptr;
    }
  }
}

bool InputFile::is_integer(const Entry& entry, const std::string& text, std::size_t depth) const {
  const auto whole = [&](const std::string& token) {
    const Entry* named = visible_from(entry, token);
    if (named == nullptr) {
      return token.find_first_not_of("0123456789+-*/() ") == npos;
    }
    if (!integers_.contains(named)) {
      const bool found =
          depth < limits::parameter_depth &&
          is_integer(*named, without_casts(*named, named->text, depth + 1), depth + 1);
      integers_[named] = found;
    }
    return integers_[named];
  };
  return !text.empty() && std::ranges::all_of(split_tokens(text), whole);
}

double InputFile::evaluate(const Entry& entry, const std::string& written,
                           std::size_t depth) const {
  const auto fault = [&](const std::string& reason) {
    return InputError(entry.origin, fmt::format("{} = {} is not a plain number. {}", entry.key,
                                                excerpt(entry.text), reason));
  };
  if (depth > limits::parameter_depth || written.size() > limits::expression_length) {
    throw fault(
        fmt::format("It is part of a cycle, or past the limit of {} names in a chain or "
                    "of {} characters.",
                    limits::parameter_depth, limits::expression_length));
  }
  const std::string item = without_casts(entry, written, depth);
  std::vector<std::string> names{"TRUE", "FALSE", "true", "false"};
  std::vector<double> values{1, 0, 1, 0};
  const auto tokens = split_tokens(item);
  for (const std::string& token : tokens) {
    const Entry* named = is_digit(token[0]) ? nullptr : visible_from(entry, token);
    if (named != nullptr) {
      if (!known_.contains(named)) {
        const double value = evaluate(*named, named->text, depth + 1);
        known_[named] = value;
      }
      names.push_back(token);
      values.push_back(known_[named]);
    }
  }
  const auto value_of = [&](const std::string& text) {
    try {
      return Expression(parse_expression(text, {names}))(values);
    } catch (const InputError& error) {
      const std::string reason = error.what();
      throw fault(reason.substr(0, reason.find(" A unit goes")));  // that is advice for configs
    }
  };
  // IBAMR may divide whole numbers as C does, so such a quotient has two readings.
  for (std::size_t n = 1; dialect_ == Dialect::ibamr && n + 1 < tokens.size(); ++n) {
    if (tokens[n] != "/") {
      continue;
    }
    const std::string dividend = operand(tokens, n, -1);
    const std::string divisor = operand(tokens, n, +1);
    if (is_integer(entry, dividend, 0) && is_integer(entry, divisor, 0) &&
        std::fmod(value_of(dividend), value_of(divisor)) != 0) {
      throw fault("It divides whole numbers, which may drop the remainder. Give one a point.");
    }
  }
  const double value = value_of(item);
  if (!std::isfinite(value)) {
    throw fault("It is not finite.");
  }
  return value;
}

std::vector<double> InputFile::numbers(const Entry& entry, std::size_t count) const {
  const auto items = split_items(entry.text);
  if (items.size() != count) {
    throw InputError(
        entry.origin,
        fmt::format("{} needs {}, but is '{}'.{}", entry.key,
                    count == 1 ? "one number" : fmt::format("{} numbers", count),
                    excerpt(entry.text), count == 1 ? " Write a decimal comma as a point." : ""));
  }
  std::vector<double> values;
  values.reserve(count);
  for (const std::string& item : items) {
    const bool quoted = item.size() > 1 && item.starts_with('"') && item.ends_with('"');
    values.push_back(evaluate(entry, quoted ? item.substr(1, item.size() - 2) : item, 0));
  }
  return values;
}

std::vector<std::string> InputFile::words(const Entry& entry) const {
  std::vector<std::string> words = split_items(entry.text);
  for (std::string& word : words) {
    const Entry* named = dialect_ == Dialect::ibamr ? visible_from(entry, word) : nullptr;
    word = named != nullptr ? named->text : word;
    if (word.size() > 1 && (word[0] == '"' || word[0] == '\'') && word.back() == word[0]) {
      word = std::string(trimmed(word.substr(1, word.size() - 2)));
    }
    if (starts_with_curly_quote(word)) {
      throw InputError(entry.origin, entry.key + " has curly quotes. Use straight ones: \".");
    }
  }
  return words;
}

}  // namespace chyle
