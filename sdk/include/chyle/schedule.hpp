#pragma once

#include <chyle/component.hpp>
#include <chyle/vectors.hpp>
#include <span>

namespace CHYLE_SPACE {

/// Says how active each of a row of contractile units is.
class Schedule : public Component {
public:
  static constexpr Kind kind = Kind::schedule;

  /// Sets one pure number for each unit; 0 is at rest.
  virtual void activity(double time, std::span<double> units) const = 0;

  /// s: the cycle over which diagnostics average, or 0 if there is none.
  [[nodiscard]] virtual double period() const { return 0; }
};

}  // namespace CHYLE_SPACE
