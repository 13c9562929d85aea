#pragma once

#include <chyle/component.hpp>
#include <optional>

namespace chyle {

struct Step {
  double time;          ///< s, at its start
  double length;        ///< s; it may change from step to step.
  bool wants_pressure;  ///< Whether State::pressure is due at its end.
};

/// Orders the other components into one time step: see Dynamics.
class Stepper : public Component {
public:
  static constexpr Kind kind = Kind::stepper;

  /// Moves the state's velocity, flows and points on. The kernel moves the time.
  virtual void advance(const Step& step) = 0;

  /// The last step's error over its tolerance: as the step cubed, and infinite if the step failed.
  /// With one, from the start, it sets the automatic step; with none, stability does.
  [[nodiscard]] virtual std::optional<double> error() const { return std::nullopt; }
};

}  // namespace chyle
