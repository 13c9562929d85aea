#include "given_flows.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

namespace CHYLE_SPACE {

Vector place_on(const Grid& grid, BoxSide side, const Vector& cells) {
  const Axis& across = grid.axis(side.axis);
  Vector at = grid.corner() + cells.cwiseProduct(grid.spacings());
  at[side.axis] = side.end == 0 ? across.origin : across.end();
  return at;
}

Vector face_place(const Grid& grid, BoxSide side, int component, const Index& at) {
  return place_on(grid, side, in_cells(at) + 0.5 * (Vector::Ones() - Vector::Unit(component)));
}

double mean_across(const Grid& grid, BoxSide side, const EdgeCondition& condition,
                   const Vector& from, const Vector& to, double time) {
  constexpr int nodes = 1 << (dimensions - 1);
  double sum = 0;
  for (int node = 0; node < nodes; ++node) {
    Vector offset = Vector::Zero();
    for (int bit = 0; const int axis : axes_along(side)) {
      offset[axis] = ((node >> bit++ & 1) == 0 ? -1 : 1) * std::numbers::inv_sqrt3;
    }
    const Vector at = place_on(grid, side, (from + to + offset.cwiseProduct(to - from)) / 2);
    sum += grid.weight_at(at) * evaluate_at(condition.velocity[side.axis], at, time);
  }
  return sum / nodes / grid.weight_at(place_on(grid, side, (from + to) / 2));
}

GivenFlows::GivenFlows(const Grid& grid, const PerSide<EdgeCondition>& conditions, double time) {
  sum(grid, conditions, time, dimensions == 2 ? 4096 : 24);
  // Only a profile with a jump needs more, and in 3D that is dear.
  if (dimensions > 2 && std::abs(excess()) > 0.1 * tolerance * gross) {
    sum(grid, conditions, time, 512);
  }
}

void GivenFlows::sum(const Grid& grid, const PerSide<EdgeCondition>& conditions, double time,
                     int parts) {
  inflows = {};
  gross = 0;
  const Vector cells = in_cells(grid.shape()) / parts;
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) != Edge::velocity) {
      continue;
    }
    IndexBlock pieces = IndexBlock{}.with(side.axis, {0, 1});
    double area = 1;
    for (const int axis : axes_along(side)) {
      pieces.end[axis] = parts;
      area *= grid.axis(axis).length() / parts;
    }
    area = area * grid.depth * grid.copies();
    pieces.for_each([&](const Index& piece) {
      const auto at = [&](double share) {
        return Vector((in_cells(piece).array() + share) * cells.array());
      };
      const double flow = area * grid.weight_at(place_on(grid, side, at(0.5))) *
                          mean_across(grid, side, conditions[side.index()], at(0), at(1), time);
      inflows[side.index()] -= side.outward() * flow;
      gross += std::abs(flow) / 2;
    });
  }
  for (const int axis : axes) {
    if (grid.mirrors(axis)) {
      inflows[2 * axis + 1] = inflows[2 * axis] /= 2;
    }
  }
}

double GivenFlows::excess() const { return std::accumulate(inflows.begin(), inflows.end(), 0.0); }

std::string GivenFlows::complaint(double time) const {
  std::string amounts;
  for (const BoxSide side : box_sides) {
    if (const double flow = inflows[side.index()]; std::abs(flow) > 1e-9 * gross) {
      amounts += fmt::format("{}{:.5g} m^3/s {} at the {}", amounts.empty() ? "" : ", ",
                             std::abs(flow), flow > 0 ? "enters" : "leaves", side.name());
    }
  }
  return fmt::format(
      "The given flows do not balance: at t = {:.4g} s, {}. The fluid is incompressible, and "
      "nothing lets the net {:.3g} m^3/s {}. Make one side \"pressure\", or match the flows.",
      time, amounts, std::abs(excess()), excess() > 0 ? "out" : "in");
}

}  // namespace CHYLE_SPACE
