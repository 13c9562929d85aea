#pragma once

#include <chyle/component.hpp>
#include <chyle/vectors.hpp>
#include <optional>
#include <vector>

namespace chyle {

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
};

}  // namespace chyle
