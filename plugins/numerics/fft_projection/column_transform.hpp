#pragma once

#include <chyle/field.hpp>

#include "basis.hpp"

namespace chyle {

/// Columns are transformed this many at a time, so that their work stays in the first cache.
constexpr int tile_columns = 16;

/// Takes a tile of columns to its modes and back. Each column of `rows` has room for
/// Basis::round_trip() values, and 16 spare ones at
/// both ends, and a column of `modes` has `eigenvalues.size()` slots, in an order of its own.
template <class Real>
class ColumnTransform {
public:
  virtual ~ColumnTransform() = default;

  /// `count` is a multiple of 8.
  virtual void forward(View<Real> rows, View<Real> modes, int count) const = 0;
  /// May destroy the modes.
  virtual void inverse(View<Real> modes, View<Real> rows, int count) const = 0;

  /// Of each slot, 1/m^2; a multiple of two cache lines in all. The first alone may be zero.
  std::vector<double> eigenvalues;
  double round_trip = 1;
};

template <class Real>
[[nodiscard]] std::unique_ptr<ColumnTransform<Real>> fftw_columns(const Basis& basis);

[[nodiscard]] constexpr int round_up(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

}  // namespace chyle
