#pragma once

#include <chyle/triangulation.hpp>

namespace chyle {

/// The place on a triangle that is nearest to a point.
struct ClosestPoint {
  Vector shares;  ///< Of the triangle's corners.
  Vector away;    ///< From there to the point.

  /// `offset` goes from the triangle's first corner to the point.
  ClosestPoint(const Triangulation::Sides& sides, const Vector& offset) {
    const Eigen::Vector2d along =
        (sides.transpose() * sides).inverse() * (sides.transpose() * offset);
    shares << 1 - along.sum(), along;
    away = offset - sides * along;
    if (shares.minCoeff() >= 0) {
      return;
    }
    const std::array<Vector, 3> corners{Vector::Zero(), sides.col(0), sides.col(1)};
    for (const int from : {0, 1, 2}) {
      const int to = (from + 1) % 3;
      const Vector edge = corners[to] - corners[from];
      const double share =
          std::min(std::max(edge.dot(offset - corners[from]) / edge.squaredNorm(), 0.0), 1.0);
      if (const Vector own = offset - corners[from] - share * edge;
          from == 0 || own.squaredNorm() < away.squaredNorm()) {
        away = own;
        shares = (1 - share) * Vector::Unit(from) + share * Vector::Unit(to);
      }
    }
  }
};

}  // namespace chyle
