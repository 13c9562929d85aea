#include <chyle/curve_gauge.hpp>
#include <chyle/moments.hpp>
#include <chyle/outlines.hpp>
#include <chyle/sensors.hpp>

namespace chyle {
namespace {

bool starts_round(const Points& points, const Curve& loop, const Vector& place) {
  return surrounds(
      loop, [&](int k) { return points.start(k); }, place);
}

}  // namespace

Body::Body(const Points& points, const Grid& grid, const Region& region)
    : points_(points), grid_(grid), members_(region.points), triangles_(region.triangles) {
  std::ranges::copy_if(region.curves, std::back_inserter(loops_), encloses);
  if (!triangles_.empty()) {
    return;
  }
  for (const Curve& loop : loops_) {
    // A loop within another is a hole.
    const auto around = std::ranges::count_if(loops_, [&](const Curve& other) {
      return &other != &loop && starts_round(points, other, points.start(loop.points[0]));
    });
    const double sign = is_clockwise(points, loop) == (around % 2 == 1) ? 1 : -1;
    for (int from = loop.points.back(); const int to : loop.points) {
      rims_.push_back({from, to, sign});
      from = to;
    }
  }
}

bool Body::holds(const Vector& place) const {
  const auto around = std::ranges::count_if(
      loops_, [&](const Curve& loop) { return starts_round(points_, loop, place); });
  return around % 2 == 1;
}

Body::Moments Body::moments(const Vectors& position) const {
  // Fans start on the axis of a round box, so that none of their triangles straddles it.
  const Vector origin(position(0, members_[0]),
                      grid_.axisymmetric ? grid_.midline() : position(1, members_[0]));
  double size = 0;
  double weighted = 0;
  Vector first = Vector::Zero();
  Vector weighted_first = Vector::Zero();
  Eigen::Matrix2d second = Eigen::Matrix2d::Zero();
  const auto add = [&](const Vector& offset, double share) {
    const double weight = share * grid_.weight(origin.y() + offset.y());
    size += share;
    weighted += weight;
    first += share * offset;
    weighted_first += weight * offset;
    second += share * offset * offset.transpose();
  };
  // The middles of a triangle's sides integrate any quadratic.
  const auto add_triangle = [&](const Vector& a, const Vector& b, const Vector& c, double sign) {
    const double third = sign * left_of(b - a).dot(c - a) / 6;
    add((a + b) / 2, third);
    add((b + c) / 2, third);
    add((c + a) / 2, third);
  };
  const auto at = [&](int k) { return Vector(position.col(k) - origin); };
  for (const auto& [a, b, c] : triangles_) {
    add_triangle(at(a), at(b), at(c), 1);
  }
  for (const auto& [from, to, sign] : rims_) {
    add_triangle(Vector::Zero(), at(from), at(to), sign);
  }
  for (std::size_t n = 0; n < members_.size() && !filled(); ++n) {
    add(at(members_[n]), points_.length(members_[n]));
  }
  const Vector middle = first / size;
  const double area = filled() ? size : 0;
  return {area, area * weighted / size * grid_.depth,
          origin + (weighted > 0 ? Vector(weighted_first / weighted) : middle),
          second / size - middle * middle.transpose()};
}

}  // namespace chyle
