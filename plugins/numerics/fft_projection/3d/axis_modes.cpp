#include "axis_modes.hpp"

#include <numbers>

namespace chyle {

std::vector<Mode> modes_of(const Axis& axis) {
  constexpr long double pi = std::numbers::pi_v<long double>;
  const int cells = axis.cells;
  std::vector<Mode> modes;
  const auto add = [&](int number, long double half_waves, bool odd) {
    const long double angle = pi * half_waves / cells;
    const bool alone = half_waves == 0 || half_waves == cells;
    const Wave wave{std::sqrt((alone ? 1.0L : 2.0L) / cells), angle, odd ? pi / 2 : 0};
    Mode& mode = modes.emplace_back(
        Mode{number, wave, wave, static_cast<double>(2 * std::sin(angle / 2)) / axis.spacing});
    mode.faces.phase += pi / 2;
    if (half_waves == 0) {  // a constant, which has no slope
      (odd ? mode.centres : mode.faces) = axis.periodic() ? wave : Wave{};
    }
  };
  if (axis.periodic()) {
    for (int n = 0; n < cells; ++n) {
      const int number = (n + 1) / 2;
      add(number, 2 * number, n % 2 == 1);
    }
    return modes;
  }
  const bool low = !axis.prescribed(0);
  const bool high = !axis.prescribed(1);
  for (int n = 0; n < cells + (low && high ? 1 : 0); ++n) {
    add(n, n + (low != high ? 0.5L : 0), low);
  }
  return modes;
}

}  // namespace chyle
