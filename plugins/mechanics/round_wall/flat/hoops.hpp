#pragma once

#include <chyle/force_law.hpp>
#include <chyle/hoop_law.hpp>
#include <chyle/setup.hpp>
#include <numbers>

namespace chyle {

/// The half ring that a point of a round wall stands for.
struct Hoop {
  int point;       ///< Whose chamber and whose activity it has.
  int lowest;      ///< Of the points that it pulls.
  Vector start;    ///< m
  double midline;  ///< m
  double strip;    ///< m: pi times the first length along the axis that it stands for.
  double scale;    ///< Its size over the law's; negative below the midline.
  double anchor;   ///< N/m

  [[nodiscard]] double diameter(const Vectors& position) const {
    return 2 * (position(1, point) - midline) / scale;
  }

  void add_forces(const Vectors& position, const HoopLaw::Reading& law, Vectors& forces) const {
    forces(1, point) -= strip * scale * law.tension;
    if (anchor > 0) {
      forces(0, point) -= anchor * (position(0, point) - start.x());
    }
  }

  [[nodiscard]] double energy(const Vectors& position, const HoopLaw::Reading& law) const {
    return strip * scale * scale * law.work / 2 +
           anchor * std::pow(position(0, point) - start.x(), 2) / 2;
  }

  /// A curve's tension is that along it.
  static void add_tensions(const Points& /*points*/, const HoopLaw::Reading& /*law*/,
                           std::span<double> /*tensions*/) {}

  void add_stiffness(const Vectors& /*position*/, const HoopLaw::Reading& law,
                     std::vector<Stiffness>& matrix) const {
    matrix.push_back(
        {point, point, Vector(anchor, 2 * strip * std::max(law.slope, 0.0)).asDiagonal()});
  }
};

/// In the order of their `lowest`. With a `diameter` above 0, each starts at that one of the law.
[[nodiscard]] inline std::vector<Hoop> hoops_of(const Region& wall, double diameter,
                                                double anchoring, const Setup& setup) {
  if (!setup.grid().axisymmetric) {
    setup.reject("type", "is for round geometry. In flat, use tether and muscle.");
  }
  const Points& points = setup.points();
  std::vector<double> lengths(points.size());
  for (const Segment& segment : points.segments_within(wall)) {
    for (const int k : {segment.from, segment.to}) {
      lengths[k] += std::abs(segment.span(setup.state().position).x()) / 2;
    }
  }
  std::vector<Hoop> hoops;
  for (int k = 0; k < points.size(); ++k) {
    const double height = points.start(k).y() - setup.grid().midline();
    if (lengths[k] > 0 && (k < points.images() || k >= points.active())) {
      const double strip = std::numbers::pi * lengths[k];
      hoops.push_back({k, k, points.start(k), setup.grid().midline(), strip,
                       diameter > 0 ? 2 * height / diameter : std::copysign(1.0, height),
                       anchoring * strip * std::abs(height)});
    }
  }
  if (hoops.empty()) {
    setup.reject("on", "has no curve that runs along the axis.");
  }
  return hoops;
}

}  // namespace chyle
