#pragma once

#include <chyle/vectors.hpp>
#include <cmath>

namespace CHYLE_SPACE {

/// The nodes on either side of a place along one axis, and the share of the way between them.
struct Span {
  int low;
  int high;
  double share;
};

/// Joins `value(index)` by straight lines, along the last axis first.
template <int axis = 0, class Value>
[[nodiscard]] double multilinear(const std::array<Span, dimensions>& spans, const Value& value,
                                 Index at = {}) {
  if constexpr (axis == dimensions) {
    return value(at);
  } else {
    const auto [low, high, share] = spans[axis];
    return std::lerp(multilinear<axis + 1>(spans, value, shifted(at, axis, low)),
                     multilinear<axis + 1>(spans, value, shifted(at, axis, high)), share);
  }
}

}  // namespace CHYLE_SPACE
