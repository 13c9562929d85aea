#pragma once

#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>
#include <numbers>
#include <set>

namespace chyle {

using Angle = Eigen::Matrix<double, 1, 1>;  ///< rad, anticlockwise.
using AngleSlope = Vector;

/// A flat curve has one axis to bend about.
struct BendAxis {
  void declare(Schema& /*schema*/) {}
  [[nodiscard]] static Angle unit(const Setup& /*setup*/) { return Angle::Ones(); }
};

/// The angle from span a to span b, less `rest`: from -pi to pi.
[[nodiscard]] inline Angle turn_beyond(const Vector& a, const Vector& b, const Angle& rest) {
  const double turn = std::atan2(a.x() * b.y() - a.y() * b.x(), a.dot(b));
  return Angle(std::remainder(turn - rest[0], 2 * std::numbers::pi));
}

/// Its derivatives by the start of a, and by the end of b.
[[nodiscard]] inline std::array<AngleSlope, 2> turn_slopes(const Vector& a, const Vector& b) {
  return {left_of(a) / a.squaredNorm(), left_of(b) / b.squaredNorm()};
}

/// A mirror swaps left and right, so an image that runs the same way has the opposite curvature.
inline void require_mirrored(const Setup& setup, const Region& on, const Formula& curvature,
                             const Angle& /*axis*/) {
  const Points& points = setup.points();
  std::set<std::pair<int, int>> steps;
  for (const Corner& corner : on.corners()) {
    steps.emplace(corner.in.from, corner.in.to);
  }
  Places along;
  Places against;
  for (const auto& [from, to] : steps) {
    (steps.contains({points.image(from), points.image(to)}) ? along : against)
        .push_back(points.start(to));
  }
  require_usable(setup, "active_curvature", padded(Formula::constant(0), curvature), along);
  require_usable(setup, "active_curvature", padded(curvature), against);
}

}  // namespace chyle
