#include "checks/fibres.hpp"

#include <algorithm>
#include <utility>

namespace chyle {

std::vector<Segment> segments_of(const Curve& curve) {
  return Region{.curves = {curve}}.segments();
}

std::vector<Fibres> fibres_of(const Model& model) {
  const Points& points = model.points;
  const auto is_long = [&](const Segment& segment) {
    const Vector span = points.start(segment.to) + segment.shift - points.start(segment.from);
    return model.grid.in_cells(span).norm() > Fibres::widest_gap;
  };
  std::vector<int> short_segments(points.size());
  for (const std::string& name : points.structures()) {
    for (const Segment& segment : points.regions().at(name).segments()) {
      if (!is_long(segment)) {
        ++short_segments[segment.from];
        ++short_segments[segment.to];
      }
    }
  }
  const auto is_brace = [&](const Segment& segment) {
    return is_long(segment) && short_segments[segment.from] + short_segments[segment.to] > 2;
  };

  std::vector<Fibres> all;
  for (const std::string& name : points.structures()) {
    Fibres& fibres = all.emplace_back(Fibres{name, &points.regions().at(name)});
    for (const Curve& curve : fibres.whole->curves) {
      const std::vector<Segment> segments = segments_of(curve);
      if (std::ranges::none_of(segments, is_brace)) {
        fibres.walls.push_back(curve);
        continue;
      }
      bool cut = true;
      for (const Segment& segment : segments) {
        if (is_brace(segment) || !segment.shift.isZero(0)) {
          cut = true;
          continue;
        }
        if (std::exchange(cut, false)) {
          fibres.walls.push_back({{segment.from}, curve.spacing});
        }
        fibres.walls.back().points.push_back(segment.to);
      }
    }
  }
  return all;
}

}  // namespace chyle
