#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace chyle {

/// A number as it was written, and what follows it.
struct Quantity {
  double number = 0;
  std::string unit;  ///< In ASCII; empty for a pure number.
};

/// Splits "6.5 Pa". Gives nothing unless the text is a finite number with a known unit, or none.
[[nodiscard]] std::optional<Quantity> split_quantity(std::string_view text);

/// The same, but an InputError says what is wrong, in a sentence of its own.
[[nodiscard]] Quantity parse_quantity(std::string_view text);

/// An expression, and the unit of its value.
struct Term {
  std::string expression;
  std::string unit;
};

/// Splits "(2 * t) Pa". Any other text is all expression.
[[nodiscard]] Term split_term(const std::string& text);

}  // namespace chyle
