#pragma once

#include <chyle/sensors.hpp>

namespace chyle {

static_assert(dimensions == 2, "This header is for flat geometry.");

/// The shortest way from one place to another, which may be through a periodic edge.
[[nodiscard]] inline Vector offset_between(const Grid& grid, const Vector& from, const Vector& to) {
  return nearest_image(to - from, grid.periods());
}

/// Reads the flow at a wall. The kernel smears the flow near a curve, so this reads it just beyond
/// the kernel's reach, along the normal, and extrapolates by a parabola.
class WallProbe {
public:
  /// A place on a wall, and the unit normal into the fluid.
  struct Foot {
    Vector at;
    Vector normal;
  };

  explicit WallProbe(Setup& setup) : model_(setup.model()), kernel_(kernel_size(setup.model())) {}

  [[nodiscard]] double cell(const Vector& normal) const {
    return normal.cwiseProduct(Vector(model_.grid.x.spacing, model_.grid.y.spacing)).norm();
  }

  /// m: how far from the wall it reads the velocity.
  [[nodiscard]] std::array<double, 3> velocity_distances(const Vector& normal) const {
    return distances(normal, kernel_.reach_along(normal), 0.25);
  }

  /// The pressure jumps where the velocity only bends, so its cubics must keep further off.
  [[nodiscard]] std::array<double, 3> pressure_distances(const Vector& normal) const {
    return distances(normal, kernel_.pressure_reach.cwiseProduct(normal).norm(), 1);
  }

  /// Pa, at `height` above the wall.
  [[nodiscard]] double pressure(const Foot& foot, double height = 0) const {
    const auto d = pressure_distances(foot.normal);
    double sum = 0;
    for (int n = 0; n < 3; ++n) {
      sum += weight(d, n, height) * cubic_at(model_.state.pressure, foot.at + d[n] * foot.normal);
    }
    return sum;
  }

  /// A point of a curve, and how it moves.
  struct Motion {
    Vector at;
    Vector tangent;
    double speed;    ///< m/s, along the tangent.
    double turning;  ///< rad/s
    bool held;       ///< By a Constraint.
  };

  /// Pa: the fluid's pull along the tangent, from the left and from the right. It is NaN on a side
  /// that is not `read`.
  [[nodiscard]] std::array<double, 2> shears(const Motion& wall, std::array<bool, 2> read) const {
    const Vector left = left_of(wall.tangent);
    const std::array slopes{read[0] ? slope({wall.at, left}, wall.tangent) : Slope{},
                            read[1] ? slope({wall.at, -left}, wall.tangent) : Slope{}};
    // The kernel rounds the kink in the velocity, so the flow's own w differs from the point's U:
    // w = U - skin (the two slopes' sum). A rigid wall has allowed for that.
    const double depth = wall.held ? 0 : kernel_.skin_along(left);
    const double slip = (wall.speed - depth * (slopes[0].at_rest + slopes[1].at_rest)) /
                        (1 + depth * (slopes[0].by_slip + slopes[1].by_slip));
    const auto shear = [&](int side, double turning) {
      const double rate = slopes[side].at_rest + slopes[side].by_slip * slip + turning;
      return read[side] ? model_.fluid.viscosity * rate : NAN;
    };
    return {shear(0, wall.turning), shear(1, -wall.turning)};
  }

private:
  /// How fast the velocity along `tangent` grows away from a wall, 1/s, as `at_rest + by_slip w`
  /// for the velocity w that the flow has when it is extrapolated to the wall.
  struct Slope {
    double at_rest = 0;
    double by_slip = 0;
  };

  [[nodiscard]] Slope slope(const Foot& foot, const Vector& tangent) const {
    const VectorField& velocity = model_.state.velocity;
    const auto d = velocity_distances(foot.normal);
    Slope slope;
    for (int n = 0; n < 3; ++n) {  // extrapolates (u - w) / distance
      const Vector at = foot.at + d[n] * foot.normal;
      const double speed = tangent.dot(Vector(cubic_at(velocity.x, at), cubic_at(velocity.y, at)));
      slope.at_rest += weight(d, n, 0) * speed / d[n];
      slope.by_slip -= weight(d, n, 0) / d[n];
    }
    return slope;
  }

  /// Lagrange's, of the reading at d[n], for the value at `height`.
  static double weight(const std::array<double, 3>& d, int n, double height) {
    const double second = d[(n + 1) % 3];
    const double third = d[(n + 2) % 3];
    return (height - second) * (height - third) / ((d[n] - second) * (d[n] - third));
  }

  [[nodiscard]] std::array<double, 3> distances(const Vector& normal, double reach,
                                                double margin) const {
    const double first = reach + margin * cell(normal);
    return {first, first + 1.25 * cell(normal), first + 2.5 * cell(normal)};
  }

  const Model& model_;
  KernelSize kernel_;
};

}  // namespace chyle
