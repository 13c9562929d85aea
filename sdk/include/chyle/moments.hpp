#pragma once

#include <chyle/points.hpp>

namespace chyle {

static_assert(dimensions == 2, "This header is for flat geometry.");

/// A region as one body: its triangles if it has any, or else what its closed curves enclose, or
/// else its curves or its points.
class Body {
public:
  struct Moments {
    double area;             ///< m^2; 0 for a body that is not filled.
    double volume;           ///< m^3: with the grid's depth, or of the round body.
    Vector centroid;         ///< m: of that volume.
    Eigen::Matrix2d spread;  ///< m^2: the mean of r r^T over its section, with r from the centroid.
  };

  Body(const Points& points, const Grid& grid, const Region& region);

  [[nodiscard]] bool filled() const { return !triangles_.empty() || !rims_.empty(); }
  [[nodiscard]] Moments moments(const Vectors& position) const;
  /// Whether a place is inside it at the start.
  [[nodiscard]] bool holds(const Vector& place) const;

private:
  /// A segment of a closed curve. With `sign`, it runs anticlockwise round the body.
  struct Rim {
    int from;
    int to;
    double sign;
  };

  const Points& points_;
  const Grid& grid_;
  std::vector<int> members_;
  std::vector<Triangle> triangles_;
  std::vector<Rim> rims_;
  std::vector<Curve> loops_;
};

}  // namespace chyle
