#pragma once

#include <chyle/grid.hpp>
#include <vector>

namespace chyle {

/// amplitude cos(angle s - phase), at s cells from the low edge.
struct Wave {
  long double amplitude = 0;
  long double angle = 0;
  long double phase = 0;

  [[nodiscard]] double operator()(double cells) const {
    return static_cast<double>(amplitude * std::cos(angle * cells - phase));
  }
};

/// One mode of an axis without friction. Differences turn its two waves into each other:
///
///     d centres / dx = -wavenumber faces,        d faces / dx = wavenumber centres
///
/// Each set of waves is orthonormal, with half the weight on the face of a pressure edge.
struct Mode {
  int number = 0;  ///< Of half waves in the box, or of whole ones round a periodic axis.
  Wave centres;
  Wave faces;
  double wavenumber = 0;  ///< 1/m

  [[nodiscard]] const Wave& wave(bool on_faces) const { return on_faces ? faces : centres; }
};

/// With a pressure edge at both ends there is one more than the cells.
[[nodiscard]] std::vector<Mode> modes_of(const Axis& axis);

}  // namespace chyle
