#pragma once

#include <chyle/3d/closest_point.hpp>

namespace chyle {

/// Counts a surface as its faces, less its inner edges, plus its inner corners (Li and others,
/// "Convergent incremental potential contact", 2023). Summed so, a function of the distance counts
/// once over a flat or convex patch. In a valley it is smooth, where that of the nearest is not.
class TriangleParts {
public:
  TriangleParts(const Triangulation& surface, int points) : surface_(surface), corners_(points) {
    std::vector<int> faces(points);
    std::vector<int> edges(points);
    for (const Triangle& triangle : surface.triangles()) {
      for (const int k : triangle) {
        ++faces[k];
      }
    }
    for (const auto& hinge : surface.hinges()) {
      ++edges[hinge[0]];
      ++edges[hinge[1]];
    }
    for (int k = 0; k < points; ++k) {
      corners_[k] = faces[k] > 0 && faces[k] == edges[k] ? 1.0 / faces[k] : 0;
    }
  }

  /// Calls `visit(weight, shares, away)`, as in ClosestPoint, for a triangle's edges and corners.
  template <class Visit>
  void for_each_border(const Vectors& position, int point, int triangle, const Visit& visit) const {
    const Triangle& corners = surface_.triangles()[triangle];
    for (const int from : {0, 1, 2}) {
      const int to = (from + 1) % 3;
      const Vector offset = surface_.span(position, corners[from], point);
      if (corners_[corners[from]] > 0) {
        visit(corners_[corners[from]], Vector::Unit(from), offset);
      }
      if (surface_.hinges_of(triangle)[(from + 2) % 3] >= 0) {
        const Vector edge = surface_.span(position, corners[from], corners[to]);
        const double share = std::min(std::max(edge.dot(offset) / edge.squaredNorm(), 0.0), 1.0);
        visit(-0.5, (1 - share) * Vector::Unit(from) + share * Vector::Unit(to),
              offset - share * edge);
      }
    }
  }

private:
  const Triangulation& surface_;
  std::vector<double> corners_;  ///< Each triangle's share of a point, or 0 on a rim.
};

}  // namespace chyle
