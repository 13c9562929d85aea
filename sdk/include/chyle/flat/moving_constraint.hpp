#pragma once

// The flat part of <chyle/force_law.hpp>.

namespace chyle {

/// A Constraint whose points and markers move as one rigid body. markers() are as they start.
///
/// A body has three coordinates: the x and y of its pivot, and its angle since the start. Dynamics
/// finds the speeds of the free ones within each fluid solve, and gives the held points those
/// speeds. The body's evolve() then moves its pose, and puts the points where that says.
class MovingConstraint : public Constraint {
public:
  /// One fluid solve, from the state's time.
  struct Stride {
    double length;  ///< s
    double lag;     ///< s: the fluid's density over the solve's inertia.
    double share;   ///< Of the length, at which the solve's forces act: 1/2 for Crank-Nicolson.
  };

  /// At the stride's end. With the load of the fluid and of other laws, the free coordinates obey
  ///
  ///     impedance * speeds = push + load
  struct Motion {
    Eigen::Vector3d pose = Eigen::Vector3d::Zero();
    Eigen::Vector3d speeds = pose;  ///< For a free coordinate, a guess.
    Eigen::Vector3d free = pose;    ///< 1 or 0
    /// Symmetric, and with no negative eigenvalue.
    Eigen::Matrix3d impedance = Eigen::Matrix3d::Zero();
    Eigen::Vector3d push = pose;
  };

  [[nodiscard]] const MovingConstraint* moving() const final { return this; }
  [[nodiscard]] virtual Motion motion(const Stride& stride) const = 0;
  [[nodiscard]] virtual Vector first_pivot() const = 0;
  /// At the state's time.
  [[nodiscard]] virtual Eigen::Vector3d pose() const = 0;
  /// Where each solve leaves the speeds that it found. It belongs in the State.
  [[nodiscard]] virtual Eigen::Map<Eigen::Vector3d> speeds() const = 0;
};

}  // namespace chyle
