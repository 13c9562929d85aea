#pragma once

#include <chyle/sensors.hpp>

namespace chyle {

/// Reads the flow at a surface. The kernel smears the flow near it, so this reads it just beyond
/// the kernel's reach, along the normal, and extrapolates by a parabola.
class SurfaceProbe {
public:
  /// In cells: the first of its three places, for the velocity and for the pressure, which jumps.
  static constexpr double velocity_start = 2.25;
  static constexpr double pressure_start = 3.5;
  static constexpr double spacing = 1.25;

  /// How the velocity grows away from a wall, 1/s, as `at_rest + by_slip w` for the velocity w that
  /// the flow has when it is extrapolated to the wall.
  struct Slope {
    Vector at_rest = Vector::Zero();
    double by_slip = 0;
  };

  /// The normal is a unit vector into the fluid.
  SurfaceProbe(const Model& model, Vector foot, const Vector& normal)
      : state_(model.state),
        foot_(std::move(foot)),
        cell_(normal.cwiseProduct(model.grid.spacings()).norm()),
        step_(cell_ * normal) {}

  [[nodiscard]] Vector place(double cells) const { return foot_ + cells * step_; }

  /// Pa, at `height` metres above the wall.
  [[nodiscard]] double pressure(double height = 0) const {
    double sum = 0;
    for (const int n : {0, 1, 2}) {
      sum += weight(n, (height / cell_ - pressure_start) / spacing) *
             cubic_at(state_.pressure, place(pressure_start + n * spacing));
    }
    return sum;
  }

  [[nodiscard]] Slope slope() const {
    Slope found;
    for (const int n : {0, 1, 2}) {  // extrapolates (u - w) / distance
      const double cells = velocity_start + n * spacing;
      const double share = weight(n, -velocity_start / spacing) / (cells * cell_);
      for (const int axis : axes) {
        found.at_rest[axis] += share * cubic_at(state_.velocity[axis], place(cells));
      }
      found.by_slip -= share;
    }
    return found;
  }

private:
  /// Lagrange's, of the reading at n, for the value at x.
  static double weight(int n, double x) {
    return n == 0 ? (x - 1) * (x - 2) / 2 : n == 1 ? x * (2 - x) : x * (x - 1) / 2;
  }

  const State& state_;
  Vector foot_;
  double cell_;  ///< m
  Vector step_;
};

}  // namespace chyle
