#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Geometry>
#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// A MovingConstraint within one solve. With R for what gives its markers their velocities, Z for
/// its impedance and f for the markers' forces on the fluid, its free speeds are eliminated:
///
///     speeds = given + Z^-1 (push + load - R^T f)
struct MovingBody {
  using Speeds = MovingConstraint::Speeds;
  using Impedance = MovingConstraint::Impedance;

  const MovingConstraint* constraint;
  Range markers;
  MovingConstraint::Motion motion = {};
  Places arms = Places(markers.end - markers.begin);  ///< From the pivot to each marker.
  Speeds speeds = Speeds::Zero();
  Speeds correction = Speeds::Zero();        ///< That the preconditioner last asked of them.
  Impedance mobility = Impedance::Zero();    ///< Z^-1
  Impedance resistance = Impedance::Zero();  ///< R^T N R, for the preconditioner N.
  Impedance in_fluid = Impedance::Zero();    ///< (Z + R^T N R)^-1

  /// Over the free speeds alone, and 0 for the others.
  [[nodiscard]] Impedance inverse_of(const Impedance& matrix) const {
    const Impedance mask = motion.free.asDiagonal();
    const Impedance padded = mask * matrix * mask + Impedance::Identity() - mask;
    return mask * padded.llt().solve(Impedance::Identity()) * mask;
  }

  /// R^T forces
  [[nodiscard]] Speeds gather(const Vectors& forces) const {
    Speeds sum = Speeds::Zero();
    for (int m = markers.begin; const Vector& arm : arms) {
      const Vector force = forces.col(m++);
      sum.head<3>() += force;
      sum.tail<3>() += arm.cross(force);
    }
    return sum;
  }

  /// velocities += R own
  void add(const Speeds& own, Vectors& velocities) const {
    for (int m = markers.begin; const Vector& arm : arms) {
      velocities.col(m++) += own.head<3>() + own.tail<3>().cross(arm);
    }
  }

  void turn(const Matrix& by, Vectors& vectors) const {
    for (int m = markers.begin; m < markers.end; ++m) {
      vectors.col(m) = by * Vector(vectors.col(m));
    }
  }
};

}  // namespace CHYLE_SPACE
