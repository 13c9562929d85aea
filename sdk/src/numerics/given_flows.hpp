#pragma once

#include <chyle/edges.hpp>

namespace chyle {

/// The place on a side of the grid that lies `cells` along it.
[[nodiscard]] Vector place_on(const Grid& grid, BoxSide side, double cells);

/// The mean velocity across a part of a side, by Gauss's two points. So a parabola's flow is exact,
/// and a jump between two faces is never sampled.
[[nodiscard]] double mean_across(const Grid& grid, BoxSide side, const EdgeCondition& condition,
                                 double from, double to, double time);

/// The flows that a box's velocity edges give at one time.
struct GivenFlows {
  /// Flows may differ by this share of the largest, as rounded constants do.
  static constexpr double tolerance = 1e-3;

  PerSide<double> inflows{};  ///< m^3/s: the net flow into each side of the whole box.
  double gross = 0;           ///< m^3/s: the mean of all that enters and all that leaves.

  /// From the formulas, on a far finer division than the grid's.
  GivenFlows(const Grid& grid, const PerSide<EdgeCondition>& conditions, double time);

  [[nodiscard]] double excess() const;
  /// Says that they do not balance, with the amounts.
  [[nodiscard]] std::string complaint(double time) const;
};

}  // namespace chyle
