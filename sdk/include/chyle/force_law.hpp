#pragma once

#include <chyle/component.hpp>
#include <chyle/vectors.hpp>
#include <optional>
#include <span>
#include <vector>

namespace CHYLE_SPACE {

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
  Stiffness(int on, int by, const Matrix& block) : on(on), by(by), block(block) {}

  int on;
  int by;
  Matrix block;
};

/// N/m: the block of a spring whose direction is `unit`. Across it, that is tension over length.
[[nodiscard]] inline Matrix spring_block(const Vector& unit, double along, double across) {
  return across * Matrix::Identity() + (along - across) * unit * unit.transpose();
}

/// Adds the four blocks of a spring between two points.
inline void add_spring(std::vector<Stiffness>& matrix, int from, int to, const Matrix& block) {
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
  virtual void add_mobilities(const Vectors& position, std::span<Matrix> mobilities) const = 0;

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
    Vector at;    ///< m
    Matrix give;  ///< The compliance, m/(N s): symmetric, with no negative eigenvalue.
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

}  // namespace CHYLE_SPACE

#include CHYLE_SIBLING(moving_constraint.hpp)
