#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <chyle/setup.hpp>
#include <chyle/triangulation.hpp>
#include <numbers>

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

std::vector<int> Triangulation::sheets() const {
  std::vector<std::vector<int>> joined(hinges_.size());
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
    for (const int hinge : hinges_of_[triangle]) {
      if (hinge >= 0) {
        joined[hinge].push_back(triangle);
      }
    }
  }
  boost::disjoint_sets_with_storage<> sets(triangles_.size());
  for (const std::vector<int>& pair : joined) {
    sets.union_set(pair[0], pair[1]);
  }
  std::map<std::size_t, int> numbers;
  std::vector<int> found(triangles_.size());
  for (std::size_t triangle = 0; triangle < found.size(); ++triangle) {
    found[triangle] = numbers.emplace(sets.find_set(triangle), numbers.size()).first->second;
  }
  return found;
}

std::vector<std::vector<int>> Triangulation::rims() const {
  std::multimap<int, int> next;
  for (std::size_t n = 0; n < triangles_.size(); ++n) {
    for (const int side : {0, 1, 2}) {
      if (hinges_of_[n][side] < 0) {
        next.emplace(triangles_[n][(side + 1) % 3], triangles_[n][(side + 2) % 3]);
      }
    }
  }
  std::vector<std::vector<int>> found;
  while (!next.empty()) {
    std::vector<int>& rim = found.emplace_back();
    for (auto edge = next.begin(); edge != next.end(); edge = next.find(rim.back())) {
      rim.push_back(edge->second);
      next.erase(edge);
    }
  }
  return found;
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

void Triangulation::point_areas(const Vectors& position, Places& areas) const {
  areas.assign(position.cols(), Vector::Zero());
  for (const Triangle& triangle : triangles_) {
    const Vector third = area_of(sides(position, triangle)) / 3;
    for (const int k : triangle) {
      areas[k] += third;
    }
  }
}

/// The solid angles of the triangles add up to 4 pi from within (van Oosterom and Strackee).
bool Triangulation::surrounds(const Vectors& position, const Vector& place) const {
  const Vector centroid = moments(position).centroid;
  const Vector from = centroid + nearest_image(place - centroid, periods_);
  double angle = 0;
  for (const Triangle& corners : triangles_) {
    const Vector a = (position.col(corners[0]) - from).normalized();
    const Vector b = (position.col(corners[1]) - from).normalized();
    const Vector c = (position.col(corners[2]) - from).normalized();
    angle += 2 * std::atan2(a.dot(b.cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
  }
  return std::abs(angle) > 2 * std::numbers::pi;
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
