#pragma once

#include <chyle/points.hpp>

namespace chyle {

static_assert(dimensions == 2, "This header is for flat geometry.");

/// The piece of a wall that one point stands for: half of each segment that ends there.
struct Patch {
  int point;
  std::vector<Segment> arms;  ///< Each leads away from the point.

  /// m^2, with the grid's depth and weight.
  [[nodiscard]] double area(const Vectors& position, const Grid& grid) const;

  /// A vector along the wall, from one neighbour to the other, or to the point at an end.
  [[nodiscard]] Vector chord(const Vectors& position) const {
    const Vector first = arms.front().span(position);
    return arms.size() > 1 ? Vector(first - arms[1].span(position)) : first;
  }
};

/// One for each point of a region that lies on a curve, in the region's order.
[[nodiscard]] std::vector<Patch> patches_of(const Points& points, const Region& region);

}  // namespace chyle
