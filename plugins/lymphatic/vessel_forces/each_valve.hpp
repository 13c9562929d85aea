#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// A setting that has one value for all the valves of a region, or one for each. By default 0.
[[nodiscard]] inline std::vector<double> for_each_valve(const Setup& setup,
                                                        const std::string& setting,
                                                        const std::vector<double>& given,
                                                        const Region& valves) {
  const std::size_t count = std::max<std::size_t>(valves.parts.size(), 1);
  return given.size() == 1 ? std::vector(count, given[0])
                           : one_for_each_unit(setup, setting, given, count, 0);
}

/// Which of a region's parts a leaflet is of, by its tip.
[[nodiscard]] inline std::size_t valve_of(const Curve& leaflet, const Region& valves) {
  const auto found = std::ranges::find_if(valves.parts, [&](const std::vector<int>& part) {
    return std::ranges::count(part, leaflet.points.back()) > 0;
  });
  return found == valves.parts.end() ? 0 : found - valves.parts.begin();
}

}  // namespace chyle
