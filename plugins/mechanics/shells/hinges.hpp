#pragma once

#include <chyle/triangulation.hpp>

namespace chyle {

/// How far a surface folds at one hinge.
struct Fold {
  double angle = 0;  ///< rad; above 0 where it curves away from its normals, as a sphere does.
  Vector edge = Vector::Zero();
  Eigen::Matrix<double, 3, 4> slopes = decltype(slopes)::Zero();  ///< Of the angle, by each point.

  Fold() = default;

  /// From the hinge's first point to each of the others.
  Fold(Vector along, const Vector& left, const Vector& right) : edge(std::move(along)) {
    const Vector first = edge.cross(left);
    const Vector second = right.cross(edge);
    const double length = edge.norm();
    angle = std::atan2(first.cross(second).dot(edge) / length, first.dot(second));
    slopes.col(2) = -length / first.squaredNorm() * first;
    slopes.col(3) = -length / second.squaredNorm() * second;
    slopes.col(1) =
        -(left.dot(edge) * slopes.col(2) + right.dot(edge) * slopes.col(3)) / (length * length);
    slopes.col(0) = -(slopes.col(1) + slopes.col(2) + slopes.col(3));
  }
};

/// Sets one for each hinge.
inline void measure_folds(const Triangulation& surface, const Vectors& position,
                          std::vector<Fold>& folds) {
  folds.clear();
  for (const auto& [from, to, left, right] : surface.hinges()) {
    folds.emplace_back(surface.span(position, from, to), surface.span(position, from, left),
                       surface.span(position, from, right));
  }
}

}  // namespace chyle
