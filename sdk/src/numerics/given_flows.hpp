#pragma once

#include <chyle/edges.hpp>

namespace CHYLE_SPACE {

[[nodiscard]] inline Vector in_cells(const Index& at) {
  return Eigen::Matrix<int, dimensions, 1>(at.data()).cast<double>();
}

/// The place on a side of the grid that lies `cells` along it. Those across it do not count.
[[nodiscard]] Vector place_on(const Grid& grid, BoxSide side, const Vector& cells);

/// The place on a side that is nearest to one of a component's values.
[[nodiscard]] Vector face_place(const Grid& grid, BoxSide side, int component, const Index& at);

/// The mean velocity across a part of a side, by Gauss's two points on each axis. So a parabola's
/// flow is exact, and a jump between two faces is never sampled.
[[nodiscard]] double mean_across(const Grid& grid, BoxSide side, const EdgeCondition& condition,
                                 const Vector& from, const Vector& to, double time);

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

private:
  void sum(const Grid& grid, const PerSide<EdgeCondition>& conditions, double time, int parts);
};

}  // namespace CHYLE_SPACE
