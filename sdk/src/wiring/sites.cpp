#include <fmt/format.h>

#include <algorithm>
#include <chyle/errors.hpp>
#include <chyle/sites.hpp>

namespace CHYLE_SPACE {
namespace {

Places landmarks_if_any(const Points& points, const std::string& name) {
  try {
    return points.landmarks(name);
  } catch (const InputError&) {
    return {};  // the caller looks for a region, whose error suggests a name
  }
}

}  // namespace

void Sites::add_named(const Points& points, const std::string& name) {
  const bool is_region = points.regions().contains(name.substr(0, name.find('[')));
  if (const Places places = landmarks_if_any(points, name); !is_region && !places.empty()) {
    for (const Vector& place : places) {
      all.push_back({.place = place});
    }
    return;
  }
  Region region = points.region(name);
  if (region.parts.empty()) {
    region.parts = {region.points};
  }
  const int count = static_cast<int>(region.parts.size());
  for (int n = 0; n < count; ++n) {
    if (region.parts[n].size() > 2) {
      throw InputError(fmt::format(
          "needs single points or pairs of points, but '{0}' has {1} together. For the one of them "
          "that is nearest to a place, write [\"{0}\", x, y{2}].",
          name, region.parts[n].size(), dimensions > 2 ? ", z" : ""));
    }
    for (const int k : region.parts[n]) {
      all.push_back(region.whole_parts > 0
                        ? Site{k, points.start(k), region.part_numbers[n], region.whole_parts}
                        : Site{k, points.start(k), n, count});
    }
  }
}

void Sites::add_nearest(const Points& points, const Region& among, const Vector& place) {
  if (among.points.empty()) {
    throw InputError(fmt::format("The region '{}' has no points.", among.name));
  }
  const int k = std::ranges::min(among.points, {},
                                 [&](int n) { return (points.start(n) - place).squaredNorm(); });
  all.push_back({k, points.start(k)});
}

}  // namespace CHYLE_SPACE
