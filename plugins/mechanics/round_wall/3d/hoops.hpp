#pragma once

#include <chyle/hoop_law.hpp>
#include <chyle/setup.hpp>
#include <chyle/triangulation.hpp>

namespace chyle {

/// The fibres of a triangle that run round the axis, which lies along x through the box's middle.
/// Their stretch times the law's first diameter is its diameter, whether it stays round or not.
struct Hoop {
  int point;     ///< Whose chamber and whose activity it has: its corner farthest upstream.
  int lowest;    ///< Of the points that it pulls.
  Vector start;  ///< m: its middle.
  Triangle corners;
  Vector weights;         ///< 1/m: from the corners' positions to the fibre.
  Vector laps;            ///< What a periodic edge adds to that.
  Vector first_x;         ///< m, of each corner.
  double first_diameter;  ///< m, of the law.
  double area;            ///< m^2, as seen from the axis, times its size over the law's.
  double anchor;          ///< N/m, at each corner.

  [[nodiscard]] Vector fibre(const Vectors& position) const {
    return laps + weights[1] * (position.col(corners[1]) - position.col(corners[0])) +
           weights[2] * (position.col(corners[2]) - position.col(corners[0]));
  }

  [[nodiscard]] double diameter(const Vectors& position) const {
    return first_diameter * fibre(position).norm();
  }

  void add_forces(const Vectors& position, const HoopLaw::Reading& law, Vectors& forces) const {
    const Vector pull = area * law.tension * fibre(position).normalized();
    for (int n = 0; const int k : corners) {
      forces.col(k) -= weights[n] * pull;
      forces(0, k) -= anchor * (position(0, k) - first_x[n++]);
    }
  }

  [[nodiscard]] double energy(const Vectors& position, const HoopLaw::Reading& law) const {
    double sum = area * law.work / first_diameter;
    for (int n = 0; const int k : corners) {
      sum += anchor * std::pow(position(0, k) - first_x[n++], 2) / 2;
    }
    return sum;
  }

  /// N/m, as a mean round each point. Gauges halve it.
  void add_tensions(const Points& points, const HoopLaw::Reading& law,
                    std::span<double> tensions) const {
    for (const int k : corners) {
      tensions[k] += 2 * law.tension * area / (3 * points.length(k));
    }
  }

  void add_stiffness(const Vectors& position, const HoopLaw::Reading& law,
                     std::vector<Stiffness>& matrix) const {
    const Vector along = fibre(position);
    const Matrix block =
        area * spring_block(along.normalized(), first_diameter * std::max(law.slope, 0.0),
                            std::max(law.tension, 0.0) / along.norm());
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) {
        if (a == b || weights[a] * weights[b] != 0) {
          matrix.emplace_back(corners[a], corners[b], weights[a] * weights[b] * block);
          matrix.back().block(0, 0) += a == b ? anchor : 0;
        }
      }
    }
  }
};

/// In the order of their `lowest`. With a `diameter` above 0, each starts at that one of the law.
[[nodiscard]] inline std::vector<Hoop> hoops_of(const Region& wall, double diameter,
                                                double anchoring, const Setup& setup) {
  const Triangulation surface = surface_of(setup, "on", wall);
  const Vectors& start = setup.state().position;
  std::vector<Hoop> hoops;
  for (const Triangle& corners : surface.triangles()) {
    const Triangulation::Sides sides = surface.sides(start, corners);
    const Vector middle = start.col(corners[0]) + sides.rowwise().sum() / 3;
    const Vector round = Vector::UnitX().cross(Triangulation::area_of(sides));
    const Vector outward = middle - setup.grid().middle();
    if (std::abs(round.dot(Vector::UnitX().cross(outward))) <=
        0.05 * Triangulation::area_of(sides).norm() * outward.tail<2>().norm()) {
      setup.reject("on",
                   "must run round an axis along x, through the box's middle. It does not at " +
                       setup.grid().in_words(middle) + ".");
    }
    const Eigen::Vector2d shares =
        (sides.transpose() * sides).inverse() * (sides.transpose() * round.normalized());
    Vector weights(-shares.sum(), shares[0], shares[1]);
    weights = (weights.array().abs() > 1e-9 * weights.norm()).select(weights, 0);
    Vector first_x;
    double width = 0;
    for (int n = 0; const int k : corners) {
      first_x[n++] = start(0, k);
      width += 2 * (start.col(k) - setup.grid().middle()).tail<2>().norm() / 3;
    }
    const double first = diameter > 0 ? diameter : width;
    Hoop hoop{std::ranges::min(corners, {}, [&](int k) { return start(0, k); }),
              std::ranges::min(corners),
              middle,
              corners,
              weights,
              Vector::Zero(),
              first_x,
              first,
              round.norm() * width / first,
              anchoring * round.norm() / 3};
    hoop.laps = sides * weights.tail<2>() - hoop.fibre(start);
    hoops.push_back(hoop);
  }
  std::ranges::stable_sort(hoops, {}, &Hoop::lowest);
  return hoops;
}

}  // namespace chyle
