#pragma once

#include <chyle/vectors.hpp>
#include <cstddef>

namespace chyle {

/// A field's memory, for fast loops. Each column (fixed i) is contiguous and starts on a 64-byte
/// boundary, and may be read in whole vectors past its last cell.
template <class Real>
struct View {
  Real* origin;
  std::ptrdiff_t stride;

  [[nodiscard]] Real* column(int i) const { return origin + i * stride; }
  Real& operator()(int i, int j) const { return column(i)[j]; }

  Real& operator[](const Index& at) const { return column(at[0])[at[1]]; }
  /// From a value to the next along an axis.
  [[nodiscard]] std::ptrdiff_t step(int axis) const { return axis == 0 ? stride : 1; }
};

}  // namespace chyle
