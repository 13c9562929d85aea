#include "given_flows.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

namespace chyle {

Vector place_on(const Grid& grid, BoxSide side, double cells) {
  const Axis& across = grid.axis(side.axis);
  const Axis& along = grid.axis(side.along());
  Vector at;
  at[side.axis] = side.end == 0 ? across.origin : across.end();
  at[side.along()] = along.origin + cells * along.spacing;
  return at;
}

double mean_across(const Grid& grid, BoxSide side, const EdgeCondition& condition, double from,
                   double to, double time) {
  double sum = 0;
  for (const double offset : {-std::numbers::inv_sqrt3, std::numbers::inv_sqrt3}) {
    const Vector at = place_on(grid, side, (from + to + offset * (to - from)) / 2);
    sum += grid.weight(at.y()) * condition.velocity[side.axis](at.x(), at.y(), time);
  }
  return sum / 2 / grid.weight(place_on(grid, side, (from + to) / 2).y());
}

GivenFlows::GivenFlows(const Grid& grid, const PerSide<EdgeCondition>& conditions, double time) {
  constexpr int parts = 4096;
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) != Edge::velocity) {
      continue;
    }
    const Axis& along = grid.axis(side.along());
    const double cells = static_cast<double>(along.cells) / parts;
    const double area = along.length() / parts * grid.depth * grid.copies();
    for (int part = 0; part < parts; ++part) {
      const double weight = grid.weight(place_on(grid, side, (part + 0.5) * cells).y());
      const double flow =
          area * weight *
          mean_across(grid, side, conditions[side.index()], part * cells, (part + 1) * cells, time);
      inflows[side.index()] -= side.outward() * flow;
      gross += std::abs(flow) / 2;
    }
  }
  if (grid.mirrored) {
    inflows[3] = inflows[2] /= 2;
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

}  // namespace chyle
