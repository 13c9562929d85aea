#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// One factor of a delta function. A B-spline's number is its width, one more than its degree.
enum class Shape : std::uint8_t {
  cosine,
  peskin3,
  peskin4,
  peskin6,
  spline2,
  spline3,
  spline4,
  spline5,
  spline6
};

/// The six-point kernel's second moment (Bao, Kaye and Peskin, 2016): 59/60 - sqrt(29)/20.
constexpr double peskin6_moment = 59.0 / 60 - 5.385164807134504 / 20;

/// The plain version: the formula of each.
[[nodiscard]] Kernel kernel_of(Shape shape);

/// Markers whose weights are computed in vectors, once for each placing.
[[nodiscard]] std::unique_ptr<Markers> tuned_markers(Model& model, Shape along, Shape across,
                                                     int capacity);

}  // namespace chyle
