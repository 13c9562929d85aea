#pragma once

#include <chyle/grid.hpp>

namespace CHYLE_SPACE {

/// A cell of an Exchange.
struct ExchangeCell {
  Index at;
  double supply;  ///< The scalar's unit, per second.
  double rate;    ///< 1/s, not negative.

  [[nodiscard]] static ExchangeCell of(const Index& at) { return {at, 0, 0}; }
  [[nodiscard]] Index index() const { return at; }
};

/// A face of the grid, and how much of what crosses it along its axis counts for a section.
struct FaceShare {
  int axis;  ///< The one that crosses it.
  Index at;
  double share;

  [[nodiscard]] static FaceShare of(int axis, const Index& at, double share) {
    return {axis, at, share};
  }
  [[nodiscard]] Index index() const { return at; }

  /// m^2, of the whole face.
  [[nodiscard]] double area(const Grid& grid) const {
    return grid.cell_size() / grid.axis(axis).spacing;
  }
};

}  // namespace CHYLE_SPACE
