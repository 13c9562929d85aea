#pragma once

#include <chyle/points.hpp>
#include <span>

namespace chyle {

/// Adds the triangles between two rows of points that run side by side, across the shorter of each
/// two diagonals. Their normals are along the rows, times the way from the first to the second.
inline void add_strip(std::span<const int> first, std::span<const int> second, const Points& points,
                      bool flipped, std::vector<Triangle>& triangles) {
  const auto length = [&](std::size_t a, std::size_t b) {
    return (points.start(first[a]) - points.start(second[b])).norm();
  };
  for (std::size_t a = 0, b = 0; a + 1 < first.size() || b + 1 < second.size();) {
    // Rounding must not break a tie, or mirror images would differ.
    const bool along_first =
        b + 1 == second.size() ||
        (a + 1 < first.size() && length(a + 1, b) < (1 + 1e-6) * length(a, b + 1));
    Triangle corners{first[a], along_first ? first[a + 1] : second[b + 1], second[b]};
    ++(along_first ? a : b);
    if (flipped) {
      std::swap(corners[1], corners[2]);
    }
    if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0]) {
      triangles.push_back(corners);
    }
  }
}

}  // namespace chyle
