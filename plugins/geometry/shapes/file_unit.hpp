#pragma once

#include <chyle/characters.hpp>
#include <chyle/setup.hpp>

namespace chyle {

/// m: the size of "mm" or of "0.65 um". Nothing if it is no length.
[[nodiscard]] inline std::optional<double> length_of_unit(const std::string& text,
                                                          const Notation& notation) {
  try {
    const bool numbered = !text.empty() && (is_digit(text[0]) || text[0] == '.');
    const double length = notation.quantity({numbered ? text : "1 " + text}, "m");
    return length > 0 ? std::optional(length) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// The same for the setting `unit`, which is refused if it is none.
[[nodiscard]] inline double given_unit(const std::string& text, const Setup& setup) {
  const std::optional<double> length = length_of_unit(text, setup.notation());
  if (!length) {
    setup.reject("unit", R"(needs a length, such as "mm", or "0.65 um" for a pixel, but is ")" +
                             text + "\".");
  }
  return *length;
}

}  // namespace chyle
