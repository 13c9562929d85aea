#include <chyle/curve_gauge.hpp>
#include <chyle/sensors.hpp>

namespace chyle {

double Curve::area(const Vectors& position) const {
  double twice = 0;
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Vector from = position.col(points[n]);
    const Vector to = position.col(points[n + 1 < points.size() ? n + 1 : 0]);
    twice += (to.x() - from.x()) * (from.y() + to.y());
  }
  return std::abs(twice) / 2;
}

double Curve::signed_volume(const Vectors& position, const Grid& grid) const {
  // Each segment adds the volume between itself and the midline.
  const double midline = grid.midline();
  double sum = 0;
  int from = points.back();
  for (const int to : points) {
    const double a = position(1, from) - midline;
    const double b = position(1, to) - midline;
    double height = (a + b) / 2;
    if (grid.axisymmetric) {  // the mean of r |r| / 2 along the segment
      height = (a * b >= 0 ? std::copysign(a * a + a * b + b * b, a + b)
                           : (std::abs(b * b * b) - std::abs(a * a * a)) / (b - a)) /
               (6 * grid.y.length());
    }
    sum += (position(0, to) - position(0, from)) * height;
    from = to;
  }
  return sum * grid.depth;
}

bool is_clockwise(const Points& points, const Curve& curve) {
  double twice_area = 0;
  for (const Segment& segment : Region{.curves = {curve}}.segments()) {
    twice_area += left_of(points.start(segment.from)).dot(points.start(segment.to));
  }
  return encloses(curve) && twice_area < 0;
}

}  // namespace chyle
