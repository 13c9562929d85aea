#pragma once

#include <chyle/vectors.hpp>
#include <cstddef>

namespace CHYLE_SPACE {

/// A field's memory, for fast loops. Each line along z is contiguous and starts on a 64-byte
/// boundary, and may be read in whole vectors past its last cell.
template <class Real>
struct View {
  Real* origin;
  std::ptrdiff_t stride;       ///< Along x,
  std::ptrdiff_t line_stride;  ///< and along y.

  Real& operator[](const Index& at) const {
    return origin[at[0] * stride + at[1] * line_stride + at[2]];
  }
  /// From a value to the next along an axis.
  [[nodiscard]] std::ptrdiff_t step(int axis) const {
    return axis == 0 ? stride : axis == 1 ? line_stride : 1;
  }
};

}  // namespace CHYLE_SPACE
