#include "checks/drift.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace chyle {

std::optional<Warning> check_drift(const std::string& key, const Result& last,
                                   const std::vector<double>& cycles, double unit_size) {
  constexpr double most_change = 0.02;
  const auto back = [&](std::size_t ago) { return cycles[cycles.size() - 1 - ago]; };
  const auto shown = [&](std::size_t ago) { return fmt::format("{:.4g}", back(ago) / unit_size); };
  const std::string unit = last.unit.empty() ? "" : " " + last.unit;
  if (cycles.empty() || !std::isfinite(back(0))) {
    return std::nullopt;
  }
  const std::string longer = "Raise time.end. 'chyle resume' can extend this run.";
  if (cycles.size() == 1) {
    return Warning{"drift",
                   key,
                   fmt::format("{} is from the first cycle, which includes the start.", key),
                   longer,
                   {key}};
  }
  // A result that passes through zero is judged against the size that it has had.
  double scale = std::abs(back(0));
  for (const double value : cycles) {
    scale = std::fmax(scale, 0.1 * std::abs(value));
  }
  const double limit = most_change * scale;
  // Changes that shrink by a ratio r still have r / (1 - r) times the last one to come.
  const double change = back(0) - back(1);
  const double ratio = cycles.size() > 2 ? change / (back(1) - back(2)) : 0;
  // A change that has grown may be jitter, so only what both changes share counts as a trend.
  const double to_come = ratio > 1 ? 10 / ratio : std::max(ratio, 0.0) / std::max(1 - ratio, 0.1);
  if (!(std::abs(change) * std::max(to_come, 1.0) > limit)) {
    return std::nullopt;
  }
  if (cycles.size() > 3 && ratio < 0 && std::abs(back(0) - back(2)) < std::abs(change) / 2) {
    return Warning{"drift",
                   key,
                   fmt::format("{} alternates from cycle to cycle: {}, {}, {}{}.", key, shown(2),
                               shown(1), shown(0), unit),
                   fmt::format("Average {}_cycles over whole repeats, as steady_cycle does.", key),
                   {key}};
  }
  return Warning{"drift",
                 key,
                 fmt::format("{} has not settled: it went from {} to {}{} in the last cycle.", key,
                             shown(1), shown(0), unit),
                 longer,
                 {key}};
}

}  // namespace chyle
