#pragma once

#include <cmath>
#include <span>

namespace chyle {

/// What a stretch of a time series does. What cannot be told is NaN.
struct Oscillation {
  double mean = NAN;  ///< Over the whole periods up to the end, if it has a frequency.
  double lowest = NAN;
  double highest = NAN;
  double frequency = NAN;  ///< Hz: of the sinusoid that fits best, given a period and a half.
  /// Whether it both rises and falls by a good share of its range, and that is more than rounding.
  bool swings = false;
  bool repeats = false;  ///< Whether it is like itself one period later, as noise is not.

  [[nodiscard]] double amplitude() const { return (highest - lowest) / 2; }
};

/// The times rise, but need not be evenly spaced. Values that are NaN are left out.
[[nodiscard]] Oscillation oscillation_of(std::span<const double> times,
                                         std::span<const double> values);

}  // namespace chyle
