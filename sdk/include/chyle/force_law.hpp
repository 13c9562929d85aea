#pragma once

#include <chyle/component.hpp>
#include <chyle/vectors.hpp>
#include <optional>
#include <span>
#include <vector>

namespace chyle {

class MovingConstraint;
class Schedule;

/// The points as a stepper wants them evaluated, which may be in the middle of a step.
struct Configuration {
  const Vectors& position;  ///< m
  const Vectors& velocity;  ///< m/s: the stepper's latest estimate
  double time;              ///< s
};

/// A block of the stiffness matrix: minus the derivative of the force on one point with respect
/// to the position of another, N/m. Blocks with the same indices add up.
struct Stiffness {
  /// Sets nothing, so that a law may resize() the matrix at no cost and fill it from its threads.
  Stiffness() {}  // NOLINT: "= default" would have resize() write zeros
  Stiffness(int on, int by, const Eigen::Matrix2d& block) : on(on), by(by), block(block) {}

  int on;
  int by;
  Eigen::Matrix2d block;
};

/// N/m: the block of a spring whose direction is `unit`. Across it, that is tension over length.
[[nodiscard]] inline Eigen::Matrix2d spring_block(const Vector& unit, double along, double across) {
  return across * Eigen::Matrix2d::Identity() + (along - across) * unit * unit.transpose();
}

/// Adds the four blocks of a spring between two points.
inline void add_spring(std::vector<Stiffness>& matrix, int from, int to,
                       const Eigen::Matrix2d& block) {
  matrix.insert(matrix.end(),
                {{from, from, block}, {to, to, block}, {from, to, -block}, {to, from, -block}});
}

class ForceLaw : public Component {
public:
  static constexpr Kind kind = Kind::force;

  /// Adds the force on each point, in newtons. Points from Points::active() on may be left out.
  virtual void add_forces(const Configuration& now, Vectors& forces) const = 0;

  /// J, for a law whose force is minus the gradient of an energy.
  [[nodiscard]] virtual std::optional<double> energy(const Configuration& /*now*/) const {
    return std::nullopt;
  }

  /// For implicit steppers, which do without it where a law returns false. The matrix should be
  /// symmetric and have no negative eigenvalue, and list the same blocks each time.
  virtual bool add_stiffness(const Configuration& /*now*/,
                             std::vector<Stiffness>& /*matrix*/) const {
    return false;
  }

  /// Whether those blocks never change, so that a stepper need ask only once.
  [[nodiscard]] virtual bool has_constant_stiffness() const { return false; }

  /// Whether it stands for something within the structure, as a muscle does. A run then warns if
  /// its forces do not sum to zero, since that would push the structure from nowhere.
  [[nodiscard]] virtual bool is_internal() const { return false; }

  /// For gauges: adds the tension of each of its segments or springs, N, to both of its ends.
  virtual void add_tensions(const Configuration& /*now*/, std::span<double> /*tensions*/) const {}

  /// For pictures: adds a solid's stress at each of its points, Pa. It is the difference of the two
  /// principal stresses, in which the fluid's pressure has no part.
  virtual void add_stresses(const Configuration& /*now*/, std::span<double> /*stresses*/) const {}

  /// For gauges: the points that each unit of `schedule` drives through this law. A unit that
  /// drives nothing has an empty list, and a law that does not follow `schedule` has no units.
  [[nodiscard]] virtual std::vector<std::vector<int>> driven_by(
      const Schedule& /*schedule*/) const {
    return {};
  }
};

/// A law that lets fluid through a wall. It adds no force: each of its points moves through the
/// fluid at its mobility times the force that the other laws put on it.
class PorousLaw : public ForceLaw {
public:
  /// Adds each point's mobility, m/(N s): symmetric, and with no negative eigenvalue.
  virtual void add_mobilities(const Vectors& position,
                              std::span<Eigen::Matrix2d> mobilities) const = 0;

  void add_forces(const Configuration& /*now*/, Vectors& /*forces*/) const final {}
  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& /*matrix*/) const final {
    return true;
  }
  [[nodiscard]] bool has_constant_stiffness() const final { return true; }
};

/// A law that holds points still, with whatever force that takes. Dynamics finds the force within
/// each fluid solve, so a stepper needs no code for it.
class Constraint : public ForceLaw {
public:
  /// The points that the flow does not carry. The constraint bears what other laws do to them.
  [[nodiscard]] virtual const std::vector<int>& held() const = 0;

  /// Null if it stands still.
  [[nodiscard]] virtual const MovingConstraint* moving() const { return nullptr; }

  /// A place where the kernel's mean of the velocity is minus a compliance times the force there.
  struct Marker {
    Vector at;             ///< m
    Eigen::Matrix2d give;  ///< The compliance, m/(N s): symmetric, with no negative eigenvalue.
  };

  /// About a cell apart. In a mirrored grid, the lower half's.
  [[nodiscard]] virtual const std::vector<Marker>& markers() const = 0;

  /// N: the force on the fluid at each marker, in the last solve. It belongs in the State.
  /// add_forces() shows gauges the same force, at the held points.
  [[nodiscard]] virtual Vectors& reactions() const = 0;

  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& /*matrix*/) const final {
    return true;
  }
  [[nodiscard]] bool has_constant_stiffness() const final { return true; }
};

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
