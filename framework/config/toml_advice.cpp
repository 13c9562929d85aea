#include "config/toml_advice.hpp"

#include <fmt/format.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>

namespace chyle {
namespace {

std::string_view line_of(std::string_view text, int line) {
  for (; line > 1 && text.find('\n') != std::string::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// The right spelling of a value that has no quotes.
std::string respelled(std::string_view key, std::string value) {
  if (const auto lower = lower_case(value); lower == "true" || lower == "false") {
    return lower == value ? "" : fmt::format(" Letter case matters: write {} = {}", key, lower);
  }
  if (value.find_first_not_of("+-0123456789.,eE") != std::string::npos) {
    return fmt::format(" Text, and a number with a unit, need quotes: {} = \"{}\"", key, value);
  }
  if (const auto comma = value.find(','); comma != std::string::npos) {
    value[comma] = '.';
    return value.ends_with('.') ? " No comma follows a value."
                                : fmt::format(
                                      " Write a decimal point for a decimal comma, as in "
                                      "{} = {}, and no separator between thousands.",
                                      key, value);
  }
  const auto point = value.find('.');
  if (point != std::string::npos && point != value.rfind('.')) {
    return " A number has one decimal point, as in 1.23.";
  }
  if (point != std::string::npos &&
      (point == 0 || !is_digit(value[point - 1]) || !is_digit(value.c_str()[point + 1]))) {
    return " A decimal point needs a digit on each side, as in 0.5 and 5.0.";
  }
  return "";
}

}  // namespace

std::string toml_advice(std::string_view text, int line) {
  auto row = trimmed(line_of(text, line));
  if (row.starts_with("//") || row.starts_with('%') || row.starts_with(';')) {
    return " A comment starts with #.";
  }
  if (row.starts_with("```")) {
    return " Remove the lines of ```, which are Markdown's.";
  }
  row = row.substr(0, row.find('#'));
  const auto equals = row.find('=');
  if (equals == std::string::npos) {
    return row.empty() || !is_letter(row[0]) ? "" : " A line has the form key = value.";
  }
  const auto value = trimmed(row.substr(equals + 1));
  if (value.empty()) {
    return " The key has no value.";
  }
  if (value.ends_with(';')) {
    return " No semicolon follows a value.";
  }
  if (value.starts_with('[') && value.find_first_of("\"'") == std::string::npos) {
    return R"( Text in a list needs quotes, as in ["3 mm", "1 mm"].)";
  }
  if (value.find_first_of("\"'[{") == 0) {
    return "";
  }
  return respelled(excerpt(trimmed(row.substr(0, equals))), excerpt(value));
}

}  // namespace chyle
