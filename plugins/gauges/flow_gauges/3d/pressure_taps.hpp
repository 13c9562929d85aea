#pragma once

#include <chyle/sensors.hpp>

namespace chyle {

/// A gauge's places, where a wall may be in the way of the pressure. Fibres never are.
class PressureTaps {
public:
  PressureTaps(Setup& /*setup*/, int /*count*/) {}

  [[nodiscard]] static std::optional<double> read(int /*n*/, const Vector& /*place*/) { return {}; }
  static void require_clear(const Setup& /*setup*/, const char* /*setting*/, int /*n*/,
                            const Vector& /*place*/) {}
};

/// Nor do they seal a place off.
inline const Curve* seal_round(const Model& /*model*/, const Vector& /*place*/) { return nullptr; }

}  // namespace chyle
