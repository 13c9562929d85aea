#pragma once

#include <chyle/formula.hpp>
#include <chyle/vectors.hpp>

namespace CHYLE_SPACE {

/// "x", "y", and in 3D "z"; and then "t", if asked for.
[[nodiscard]] inline std::vector<std::string> place_variables(bool with_time) {
  std::vector<std::string> names;
  names.reserve(dimensions + 1);
  for (const int axis : axes) {
    names.emplace_back(axis_name(axis));
  }
  if (with_time) {
    names.emplace_back("t");
  }
  return names;
}

/// Reads a formula of the place, or of the place and the time.
[[nodiscard]] inline double evaluate_at(const Formula& formula, const Vector& at, double time = 0) {
  const double last = at[dimensions - 1];
  if constexpr (dimensions == 2) {
    return formula(at.x(), last, time);
  }
  return formula.evaluate_four ? formula.evaluate_four(at.x(), at.y(), last, time)
                               : formula(at.x(), at.y(), last);
}

/// Makes such a formula of `function(place, time)`.
template <class Function>
[[nodiscard]] Formula place_formula(Function function, const std::vector<std::string>& used) {
  Formula formula = Formula::of(dimensions + 1, [function](const std::array<double, 4>& values) {
    return function(Vector(values.data()), values[dimensions]);
  });
  formula.used = used;
  return formula;
}

[[nodiscard]] inline bool uses_place(const Formula& formula) {
  return std::ranges::any_of(axes, [&](int axis) { return formula.uses(axis_name(axis)); });
}

/// Each component of a vector, as a formula of the place and the time.
using VectorFormula = std::array<Formula, dimensions>;

/// A vector whose first components are these, and whose others are 0.
[[nodiscard]] inline VectorFormula padded(const Formula& x = Formula::constant(0),
                                          const Formula& y = Formula::constant(0)) {
  VectorFormula all{x, y};
  all.back() = dimensions > 2 ? Formula::constant(0) : y;
  return all;
}

[[nodiscard]] inline Vector evaluate(const VectorFormula& formula, const Vector& at, double time) {
  Vector value;
  for (const int axis : axes) {
    value[axis] = evaluate_at(formula[axis], at, time);
  }
  return value;
}

[[nodiscard]] inline bool uses(const VectorFormula& formula, std::string_view variable) {
  return std::ranges::any_of(formula, [&](const Formula& part) { return part.uses(variable); });
}

}  // namespace CHYLE_SPACE
