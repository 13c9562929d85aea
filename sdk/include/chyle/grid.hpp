#pragma once

#include <chyle/vectors.hpp>
#include CHYLE_SIBLING(grid.hpp)

namespace CHYLE_SPACE {

/// One value for each side, at BoxSide::index().
template <class T>
using PerSide = std::array<T, box_sides.size()>;

/// The faces that an axis crosses.
[[nodiscard]] constexpr Location faces_across(int axis) { return static_cast<Location>(1 + axis); }

/// The axes that run along a side, in their order.
[[nodiscard]] constexpr std::array<int, dimensions - 1> axes_along(BoxSide side) {
  std::array<int, dimensions - 1> along{};
  for (int n = 0; n < dimensions - 1; ++n) {
    along[n] = n < side.axis ? n : n + 1;
  }
  return along;
}

/// A face's length on a side, or in 3D its area. Times Grid::depth, it is an area in both.
[[nodiscard]] inline double face_size(const Grid& grid, BoxSide side) {
  double size = 1;
  for (const int axis : axes_along(side)) {
    size *= grid.axis(axis).spacing;
  }
  return size;
}

/// A sum over a side of the grid, times this, is the sum over that side of the whole box.
[[nodiscard]] inline int copies_of(const Grid& grid, BoxSide side) {
  return grid.copies() / (grid.mirrors(side.axis) ? 2 : 1);
}

/// Whether the grid covers only a part of the box.
[[nodiscard]] inline bool is_mirrored(const Grid& grid) { return grid.copies() > 1; }

/// A position's image in the plane through the box's middle, across an axis.
[[nodiscard]] inline Vector mirror_image(const Grid& grid, Vector at, int axis) {
  at[axis] = 2 * grid.middle()[axis] - at[axis];
  return at;
}

/// The whole periods that a span must lose to reach the nearest periodic image. A period of 0
/// stands for none.
[[nodiscard]] inline double laps_in(double span, double period) {
  return period > 0 && 2 * std::abs(span) > period ? period * std::round(span / period) : 0;
}
[[nodiscard]] inline Vector laps_in(const Vector& span, const Vector& periods) {
  return span.binaryExpr(periods, [](double one, double period) { return laps_in(one, period); });
}
[[nodiscard]] inline Vector nearest_image(const Vector& span, const Vector& periods) {
  return span - laps_in(span, periods);
}

}  // namespace CHYLE_SPACE
