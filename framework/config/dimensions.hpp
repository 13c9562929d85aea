#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/syntax.hpp"
#include "config/units.hpp"

namespace chyle {

/// What an expression, or a part of one, measures. An expression has two readings. By dimensions,
/// each quantity is converted to SI. By plain numbers, each stands for its number in its own unit,
/// and a bare number that is added to it takes that unit too.
struct Measure {
  std::map<std::string, double> powers;  ///< Of SI's base units. A root makes fractions.
  /// The units, in SI, that the plain number may be in. There are several, since a factor such
  /// as 60 or 1000 may be there to convert units. The first takes no factor for that.
  std::vector<double> sizes{1};
  bool quantity = false;  ///< Whether its unit comes from a parameter or a table.
  bool adopts = true;     ///< Whether it takes the unit of what it is added to.
  bool zero = false;      ///< Zero is the same in every unit.

  // These hold for the whole if they hold for a part.
  bool has_units = false;    ///< It reads a quantity, even if the units cancel.
  bool bare_number = false;  ///< It holds a number that could be converting units by hand.
  bool mixed = false;        ///< By plain numbers, it joins unlike units.
  std::string fault;         ///< Why it has no reading by dimensions, as a sentence; or empty.

  /// That of a parameter or a table in `unit`.
  [[nodiscard]] static Measure of_quantity(const Unit& unit);
  /// That of a formula's x, y or t. Any other variable is a pure number.
  [[nodiscard]] static Measure of_variable(const std::string& name);

  /// Whether the plain number may be a number of a unit of this size.
  [[nodiscard]] bool may_be_in(long double size) const;
  /// Whether it has the dimension of `unit`. Radians do not count.
  [[nodiscard]] bool measures(const Unit& unit) const;
  /// Whether the plain number is right with `unit` after it. Where the dimensions differ, a bare
  /// number is taken to carry the rest.
  [[nodiscard]] bool agrees_with(const Unit& unit) const;
  /// Its SI unit, unless a power is a fraction.
  [[nodiscard]] std::optional<Unit> unit() const;
};

/// What the names in an expression measure.
struct Meanings {
  /// For a variable, or for a table's value.
  std::function<Measure(const Syntax&)> measure;
  /// The value of an exponent, if it is known before the run.
  std::function<std::optional<double>(const Syntax&)> value;
};

[[nodiscard]] Measure measure_of(const Syntax& syntax, const Meanings& meanings);

}  // namespace chyle
