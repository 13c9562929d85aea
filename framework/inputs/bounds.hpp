#pragma once

#include <chyle/vectors.hpp>
#include <functional>

#include "config/time_formula.hpp"

namespace chyle {

struct Bounds {
  double low;
  double high;

  [[nodiscard]] double width() const { return high - low; }
};

/// The bounds of a formula at a place, over a span of time. By interval arithmetic they
/// hold all its values, however brief, and they tighten as the span shrinks. Where the formula has
/// no value, they are not finite.
using Enclosure = std::function<Bounds(const Vector& at, Bounds time)>;

/// For `part`, which is the formula's syntax or a branch of it, and reads only the place and t.
[[nodiscard]] Enclosure enclosure_of(const TimeFormula& formula, const Syntax& part);

}  // namespace chyle
