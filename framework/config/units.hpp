#pragma once

#include <map>
#include <string>
#include <string_view>

namespace chyle {

/// A multiple of a product of SI's base units. The radian counts as one of them, so that an
/// angular rate is never taken for a frequency.
struct Unit {
  long double size = 1;
  std::map<std::string, int> powers;
};

/// Reads "dyn·s/cm⁵" and the like; "" is a pure number. An InputError says what is wrong.
[[nodiscard]] Unit parse_unit(std::string_view text);

/// A number of one unit as a number of another. It works from decimal digits, so that "0.3 mm"
/// and "300 um" give the same bits as 0.0003.
[[nodiscard]] double convert(double number, const Unit& from, const Unit& to = {});

/// What a unit measures: "a pressure", or else "a quantity in kg s^-1".
[[nodiscard]] std::string kind_of(const Unit& unit);

/// The SI unit of the same dimension: "Pa", or else "kg s^-1".
[[nodiscard]] std::string si_name(const Unit& unit);

/// " Did you mean ...?" if a well-known unit is spelt almost so, and else nothing.
[[nodiscard]] std::string unit_advice(std::string_view typed);

/// Makes the symbols of typeset mathematics ASCII: "10⁻³ µm·s" becomes "10^-3 um*s".
[[nodiscard]] std::string ascii_notation(std::string_view text);

}  // namespace chyle
