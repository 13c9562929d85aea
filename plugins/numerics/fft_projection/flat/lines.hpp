#pragma once

#include <chyle/grid.hpp>

namespace chyle {

/// Values along each side, at the corners of its cells. On a periodic axis the last is the first.
using Lines = PerSide<Eigen::VectorXd>;

[[nodiscard]] inline Lines make_lines(const Grid& grid) {
  Lines lines;
  for (const BoxSide side : box_sides) {
    lines[side.index()].setZero(grid.axis(side.along()).cells + 1);
  }
  return lines;
}

/// By the trapezoidal rule, in cells.
[[nodiscard]] double line_sum(const auto& line) {
  return line.sum() - (line[0] + line[line.size() - 1]) / 2;
}

/// Grid::weight() of the faces next to a side that its friction acts on.
[[nodiscard]] inline auto weights_beside(const Grid& grid, BoxSide side) {
  const double first = grid.weight(faces_across(side.along()), 0);
  return Eigen::VectorXd::LinSpaced(grid.axis(side.along()).cells + 1, first,
                                    side.axis == 0 ? grid.weight(grid.y.end()) : first);
}

/// What the edges add to a box without friction whose pressure edges are at 0.
struct EdgeForces {
  Lines friction;               ///< N/m^3: along each no-slip side, on the faces next to it.
  PerSide<double> pressures{};  ///< Pa
};

/// What the edges' laws need to know of a flow.
struct EdgeReadings {
  Lines slip;                  ///< m/s: along each no-slip side, on the faces next to it.
  PerSide<double> outflows{};  ///< m^3/s: through each pressure edge, and its mirror image.
};

/// False for a box that is periodic along x, and periodic or mirrored along y.
[[nodiscard]] inline bool needs_rim(const Grid& grid) {
  return !grid.x.periodic() || grid.open() || grid.has(Edge::wall);
}

}  // namespace chyle
