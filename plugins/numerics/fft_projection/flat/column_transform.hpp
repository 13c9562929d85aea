#pragma once

#include <chyle/field.hpp>

#include "basis.hpp"

namespace chyle {

/// Columns are transformed this many at a time, so that their work stays in the first cache.
constexpr int tile_columns = 16;

/// Takes a tile of columns to its modes and back. Each column of `rows` has room for `room` values,
/// and 16 spare ones at both ends. A column of `modes` has `eigenvalues.size()` slots, in an order
/// of its own. Unless the axis is periodic, the transform is orthonormal under Basis::weight().
template <class Real>
class ColumnTransform {
public:
  virtual ~ColumnTransform() = default;

  /// May destroy the rows. Both directions may round `count` up to a multiple of 8.
  virtual void forward(View<Real> rows, View<Real> modes, int count) const = 0;
  /// May destroy the modes.
  virtual void inverse(View<Real> modes, View<Real> rows, int count) const = 0;

  /// Of each slot, 1/m^2; a multiple of two cache lines in all. The first alone may be zero.
  std::vector<double> eigenvalues;
  double round_trip = 1;  ///< What there and back multiplies by.
  int room = 0;
};

/// It takes any `count` as it is. Untuned, it is the same code for the baseline processor.
template <class Real>
[[nodiscard]] std::unique_ptr<ColumnTransform<Real>> fftw_columns(const Basis& basis,
                                                                  bool tuned = true);

[[nodiscard]] constexpr int round_up(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

}  // namespace chyle
