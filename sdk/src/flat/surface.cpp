#include <chyle/surface.hpp>

namespace chyle {

double Patch::area(const Vectors& position, const Grid& grid) const {
  double sum = 0;
  for (const Segment& arm : arms) {
    const Vector span = arm.span(position);
    sum += span.norm() / 2 * grid.weight(position(1, point) + span.y() / 4);
  }
  return sum * grid.depth;
}

std::vector<Patch> patches_of(const Points& points, const Region& region) {
  std::vector<std::vector<Segment>> arms(points.size());
  for (const auto& [from, to, spacing, shift] : points.segments_within(region)) {
    arms[from].push_back({from, to, spacing, shift});
    arms[to].push_back({to, from, spacing, -shift});
  }
  std::vector<Patch> patches;
  for (const int k : region) {
    if (!arms[k].empty()) {
      patches.push_back({k, std::move(arms[k])});
    }
  }
  return patches;
}

}  // namespace chyle
