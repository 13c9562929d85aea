#include <algorithm>
#include <chyle/setup.hpp>
#include <chyle/triangulation.hpp>

namespace CHYLE_SPACE {

Triangulation::Triangulation(std::vector<Triangle> triangles, const Model& model)
    : triangles_(std::move(triangles)),
      hinges_of_(triangles_.size(), {-1, -1, -1}),
      periods_(model.grid.periods()),
      closed_(!triangles_.empty()) {
  struct Side {
    std::pair<int, int> ends;  ///< The lower index first.
    int triangle;
    int opposite;  ///< Which of its corners.
  };
  const auto corner = [&](const Side& side, int after) {
    return triangles_[side.triangle][(side.opposite + after) % 3];
  };
  std::vector<Side> all;
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
    for (const int opposite : {0, 1, 2}) {
      Side side{{}, triangle, opposite};
      side.ends = std::minmax({corner(side, 1), corner(side, 2)});
      const Vector span =
          model.points.start(side.ends.second) - model.points.start(side.ends.first);
      spans_ = spans_ || !laps_in(span, periods_).isZero(0);
      all.push_back(side);
    }
  }
  std::ranges::stable_sort(all, {}, &Side::ends);
  for (auto first = all.begin(); first != all.end();) {
    const auto next =
        std::find_if(first, all.end(), [&](const Side& side) { return side.ends != first->ends; });
    if (next - first == 2 && corner(first[0], 1) == corner(first[1], 2)) {
      for (const Side& side : {first[0], first[1]}) {
        hinges_of_[side.triangle][side.opposite] = static_cast<int>(hinges_.size());
      }
      hinges_.push_back(
          {corner(first[0], 1), corner(first[0], 2), corner(first[0], 0), corner(first[1], 0)});
    } else {
      closed_ = false;
    }
    first = next;
  }
}

double Triangulation::longest_side(const Sides& sides, const Grid& grid) {
  const Vector first = grid.in_cells(sides.col(0));
  const Vector second = grid.in_cells(sides.col(1));
  return std::max({first.norm(), second.norm(), (first - second).norm()});
}

int Triangulation::divisions(const Sides& at_start, const Grid& grid) {
  constexpr double widest = 0.9;  // cells, which puts the middles about half a cell apart
  // One middle could not tell three corners' velocities apart.
  return std::max(static_cast<int>(std::ceil(longest_side(at_start, grid) / widest - 1e-6)), 2);
}

double Triangulation::area(const Vectors& position) const {
  double sum = 0;
  for (const Triangle& triangle : triangles_) {
    sum += area_of(sides(position, triangle)).norm();
  }
  return sum;
}

/// Sums over the tetrahedra between each triangle and one point of the surface.
Triangulation::Moments Triangulation::moments(const Vectors& position) const {
  const Vector apex = position.col(triangles_.front()[0]);
  Moments sums{0, Vector::Zero(), Matrix::Zero()};
  for (const auto& [a, b, c] : triangles_) {
    Matrix arms;
    arms << position.col(a) - apex, position.col(b) - apex, position.col(c) - apex;
    const double volume = arms.determinant() / 6;
    const Vector total = arms.rowwise().sum();
    sums.volume += volume;
    sums.centroid += volume / 4 * total;
    sums.spread += volume / 20 * (arms * arms.transpose() + total * total.transpose());
  }
  const Vector offset = sums.centroid / sums.volume;
  return {std::abs(sums.volume), apex + offset,
          sums.spread / sums.volume - offset * offset.transpose()};
}

std::vector<Triangle> all_triangles(const Points& points) {
  std::vector<Triangle> all;
  for (const std::string& name : points.structures()) {
    const std::vector<Triangle>& own = points.regions().at(name).triangles;
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::vector<Triangle> triangles_among(const Points& points, const std::vector<int>& corners) {
  std::vector<bool> among(points.size());
  for (const int k : corners) {
    among[k] = true;
  }
  std::vector<Triangle> found = all_triangles(points);
  std::erase_if(found, [&](const Triangle& one) {
    return !(among[one[0]] && among[one[1]] && among[one[2]]);
  });
  return found;
}

Triangulation surface_of(const Setup& setup, const std::string& setting, const Region& region) {
  if (region.triangles.empty()) {
    setup.reject(setting, "needs a surface, such as an ellipsoid, but has no triangle.");
  }
  return {region.triangles, setup.model()};
}

}  // namespace CHYLE_SPACE
