#include "config/quantity.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <cmath>

#include <chyle/characters.hpp>
#include "config/units.hpp"

namespace chyle {
namespace {

/// Takes "10^-3" from the front of `rest`, and gives "e-3"; or takes and gives nothing.
std::string take_power_of_ten(std::string_view& rest) {
  int power = 0;
  if (!rest.starts_with("10^")) {
    return "";
  }
  const auto [end, error] = std::from_chars(rest.begin() + 3, rest.end(), power);
  if (error != std::errc{}) {
    return "";
  }
  rest = {end, rest.end()};
  return fmt::format("e{}", power);
}

/// Takes "1.5e-3", "1.5 x 10^-3" or "10^-3" from the front of `rest`.
double take_number(std::string_view& rest) {
  const bool negative = rest.starts_with('-');
  if (negative || rest.starts_with('+')) {
    rest = trimmed(rest.substr(1));
  }
  double number = 0;
  std::string digits = "1" + take_power_of_ten(rest);
  if (digits == "1") {
    const auto [end, error] = std::from_chars(rest.begin(), rest.end(), number);
    if (error == std::errc::invalid_argument || rest.starts_with('-')) {
      throw InputError(starts_with_curly_quote(rest) ? "Leave out the curly quotes."
                                                     : "It does not start with a number.");
    }
    digits.assign(rest.begin(), end);
    rest = {end, rest.end()};
    auto after = trimmed(rest);
    if ((after.starts_with('x') || after.starts_with('*')) &&
        digits.find_first_of("eE") == std::string::npos) {
      after = trimmed(after.substr(1));
      if (const auto power = take_power_of_ten(after); !power.empty()) {
        digits += power;
        rest = after;
      }
    }
  }
  const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (read.ec != std::errc{} || !std::isfinite(number)) {
    throw InputError("The number must be finite, and within about 1e-308 to 1e308 in size.");
  }
  return negative ? -number : number;
}

/// Refuses digits that go on after the number has ended.
void check_number_ends(std::string text, std::string_view rest) {
  const auto after = trimmed(rest);
  if (after.empty() || after.starts_with("1/") || after.starts_with("1 / ")) {
    return;
  }
  const bool digit_follows = after.size() > 1 && is_digit(trimmed(after.substr(1)).front());
  if (after[0] == ',' && digit_follows) {
    std::string joined = text;
    std::erase(joined, ',');
    text[text.find(',')] = '.';
    throw InputError(fmt::format(
        R"(Write a decimal comma as a point, "{}", and thousands with no separator, "{}".)",
        excerpt(text), excerpt(joined)));
  }
  if (rest[0] == '.') {
    throw InputError("A number has one decimal point, as in 1.23, and none in its exponent.");
  }
  if (is_digit(after[0]) || ((after[0] == '\'' || after[0] == '_') && digit_follows)) {
    throw InputError("Write the number's digits together, with no separator, as in 1000.");
  }
  // Copying flattens superscripts, and as arithmetic 10-3 would be 7.
  const auto sign = text.find("10-");
  const auto ten = after[0] == '*' ? trimmed(after.substr(1)) : std::string_view();
  if ((sign != std::string::npos && is_digit(text[sign + 3])) ||
      (ten.size() > 2 && ten.starts_with("10") && is_digit(ten[2]))) {
    throw InputError("Write a power of ten as in 1e-3, or 1 x 10^-3.");
  }
  if (std::string_view("+-*/^").find(after[0]) != std::string::npos && digit_follows) {
    throw InputError(R"(Arithmetic goes in ${...}, as in "${1/64} mm".)");
  }
}

}  // namespace

Quantity parse_quantity(std::string_view text) {
  const std::string ascii = ascii_notation(text);
  std::string_view rest = ascii;
  const double number = take_number(rest);
  check_number_ends(ascii, rest);
  Quantity quantity{number, std::string(trimmed(rest))};
  if (quantity.unit.starts_with('/')) {
    quantity.unit.insert(0, 1, '1');
  }
  static_cast<void>(parse_unit(quantity.unit));
  return quantity;
}

Term split_term(const std::string& text) {
  const auto open = text.starts_with("-(") ? 1U : 0U;
  int depth = 0;
  for (std::size_t at = open; text[open] == '(' && at < text.size(); ++at) {
    depth += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
    if (depth == 0) {
      const auto rest = trimmed(std::string_view(text).substr(at + 1));
      if (!rest.empty() && (is_letter(rest[0]) || rest == "%" || rest.starts_with("1/"))) {
        return {text.substr(0, at + 1), std::string(rest)};
      }
      break;
    }
  }
  return {text, ""};
}

std::optional<Quantity> split_quantity(std::string_view text) {
  try {
    return parse_quantity(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace chyle
