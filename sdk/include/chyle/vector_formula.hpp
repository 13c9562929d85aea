#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// The x and the y of a vector, each a formula of x, y and t.
using VectorFormula = std::array<Formula, 2>;

[[nodiscard]] inline Vector evaluate(const VectorFormula& formula, const Vector& at, double time) {
  return {formula[0](at.x(), at.y(), time), formula[1](at.x(), at.y(), time)};
}

[[nodiscard]] inline bool uses(const VectorFormula& formula, std::string_view variable) {
  return formula[0].uses(variable) || formula[1].uses(variable);
}

/// Refuses a formula that is not finite at `places`, or that a mirrored run would misread: there
/// its x must be even about the midline, and its y less `y_on_midline` odd. Times are sampled, from
/// microseconds to hours.
void require_usable(const Setup& setup, const std::string& setting, const VectorFormula& formula,
                    const Places& places, double y_on_midline = 0);

}  // namespace chyle
