#pragma once

#include <chyle/grid.hpp>

namespace chyle {

/// A cell of an Exchange.
struct ExchangeCell {
  int i;
  int j;
  double supply;  ///< The scalar's unit, per second.
  double rate;    ///< 1/s, not negative.

  [[nodiscard]] static ExchangeCell of(const Index& at) { return {at[0], at[1], 0, 0}; }
  [[nodiscard]] Index index() const { return {i, j}; }
};

/// A face of the grid, and how much of what crosses it towards larger x or y counts for a section.
struct FaceShare {
  int axis;  ///< The one that crosses it.
  int i;
  int j;
  double share;

  [[nodiscard]] static FaceShare of(int axis, const Index& at, double share) {
    return {axis, at[0], at[1], share};
  }
  [[nodiscard]] Index index() const { return {i, j}; }

  /// m^2, of the whole face.
  [[nodiscard]] double area(const Grid& grid) const {
    return grid.weight(faces_across(axis), j) * grid.axis(1 - axis).spacing * grid.depth;
  }
};

}  // namespace chyle
