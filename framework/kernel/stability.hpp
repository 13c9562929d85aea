#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// Watches the last steps of a stretch for the signs of an instability. It knows no force law:
/// whatever its cause, an unstable mode makes velocities swing from step to step.
class Stability {
public:
  static constexpr int window = 6;  ///< Steps.

  explicit Stability(const Model& model);

  /// Before a stretch. One shorter than the window leaves the last one's steps in it.
  void make_room(int steps);

  /// Notes the velocities after a step that has `left` more to follow it: under `window`.
  void observe(int left);

  /// The most cells that the points or the fluid crossed in the last step. Infinite if a value
  /// is not finite, or a point has passed through a wall.
  [[nodiscard]] double courant(double step) const;

  /// Whether velocities swung, throughout a whole window of steps.
  [[nodiscard]] bool rough(double step) const;

  /// Whether they swung by a tenth of the largest speed, over the last steps of any stretches.
  [[nodiscard]] bool swinging(double step) const;

  /// Where a scalar is not finite, in words, though the flow is; or else empty.
  [[nodiscard]] std::string blown_scalar() const;

  /// That, or else where the motion is fastest.
  [[nodiscard]] std::string worst_place() const;

private:
  using History = std::array<Eigen::ArrayXd, window>;

  const Model& model_;
  double cell_;         ///< m
  int every_;           ///< The fluid is watched in one of this many rows and columns.
  int seen_ = 0;        ///< How many steps the window holds.
  IndexBlock watched_;  ///< Those, over `every_`.
  History points_;
  History fluid_;
};

}  // namespace chyle
