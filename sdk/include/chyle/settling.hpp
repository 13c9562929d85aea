#pragma once

#include <algorithm>

namespace chyle {

/// s: the longest step that follows a transient from the start, whose quickest part decays in
/// `quickest` seconds, to about 1% by a method of first order. By any `time`, parts that are much
/// quicker than that have died away, so the step may grow with it.
[[nodiscard]] inline double settling_step(double quickest, double time) {
  return std::max(quickest / 20, time / 50);
}

}  // namespace chyle
