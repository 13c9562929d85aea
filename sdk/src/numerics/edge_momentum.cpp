#include "edge_momentum.hpp"

#include <algorithm>

namespace chyle {
namespace {

/// Flow along a side that is this share of the flow through it counts as half of a full swirl.
constexpr double telling_swirl = 0.1;

/// What leaves carries its own velocity along the edge, and not the edge's. Centred differences
/// would trap that momentum, and send wiggles upstream.
void carry_out_tangential(const Momentum& terms, BoxSide side, VectorField& force) {
  const Grid& grid = force.grid();
  const Axis& along = grid.axis(side.along());
  const Field& normal = terms.w[side.axis];
  const Field& tangential = terms.w[side.along()];
  const double rate = terms.density * grid.widening(side) / grid.axis(side.axis).spacing;
  for (int k = along.edges[0] == Edge::periodic ? 0 : 1; k < along.cells; ++k) {
    const double leaving = side.outward() * (normal(side, 0, k - 1) + normal(side, 0, k)) / 2;
    if (leaving > 0) {
      const double excess = (tangential(side, 0, k) - tangential(side, -1, k)) / 2;
      force[side.along()].add(side, 0, k, -rate * leaving * excess);
    }
  }
}

/// From 0, where the flow near a side runs straight through it, to 1 where it swirls.
double swirl(const VectorField& w, BoxSide side) {
  const Grid& grid = w.grid();
  const Axis& across = grid.axis(side.axis);
  const Axis& along = grid.axis(side.along());
  const double width = along.length() * (side.axis == 0 ? grid.copies() : 1);
  const double length = across.length() * (side.axis == 1 ? grid.copies() : 1);
  const double reach = std::min(width, length) / across.spacing;
  double straight = 0;
  double sideways = 0;
  for (const double share : {1.0 / 32, 1.0 / 8}) {
    const auto depth = static_cast<int>(share * reach);
    for (int k = 0; k < along.cells; ++k) {
      straight += std::pow(w[side.axis](side, depth, k), 2);
      sideways += std::pow(w[side.along()](side, depth, k), 2);
    }
  }
  return sideways > 0 ? sideways / (sideways + telling_swirl * telling_swirl * straight) : 0;
}

/// What leaves is advected from upwind. Where a vortex draws fluid back in, the edge would feed it
/// kinetic energy without bound. So while the flow swirls, what enters faster than the side's mean
/// is braked by its dynamic pressure, and the rest is helped. That keeps the mean pressure as
/// given.
void set_on_pressure_edge(const Momentum& terms, BoxSide side, VectorField& force) {
  const Grid& grid = force.grid();
  const Axis& along = grid.axis(side.along());
  const double h = grid.axis(side.axis).spacing;
  const Field& u = terms.u[side.axis];
  const Field& w = terms.w[side.axis];
  const auto entering_squared = [&](int k) {
    return std::pow(std::min(side.outward() * w(side, 0, k), 0.0), 2);
  };
  double mean = 0;
  double area = 0;
  for (int k = 0; k < along.cells; ++k) {
    mean += grid.weight(side, k) * entering_squared(k);
    area += grid.weight(side, k);
  }
  mean /= area;
  const double brake = mean > 0 ? swirl(terms.w, side) : 0;
  const double wider = grid.widening(side);
  for (int k = 0; k < along.cells; ++k) {
    const double here = u(side, 0, k);
    const double before = u(side, 0, k - 1);
    const double after = u(side, 0, k + 1);
    const double flare = side.axis == 0 ? grid.flare(Location::centre, k) : 0;
    const double diffusion = 2 * ((2 - wider) * u(side, 1, k) - wider * here) / (h * h) +
                             (before - 2 * here + after) / (along.spacing * along.spacing) +
                             flare * (after - before) / (2 * along.spacing);
    const double leaving = std::max(side.outward() * w(side, 0, k), 0.0);
    const double advection = leaving * (w(side, 0, k) - w(side, 1, k)) -
                             side.outward() * brake * (entering_squared(k) - mean);
    force[side.axis].set(
        side, 0, k,
        terms.inertia * here + terms.viscosity * diffusion - terms.density * advection / h);
  }
}

}  // namespace

void complete_at_open_edges(const Momentum& terms, VectorField& force) {
  const Grid& grid = force.grid();
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::pressure) {
      set_on_pressure_edge(terms, side, force);
    }
    if (grid.open(side)) {
      carry_out_tangential(terms, side, force);
    }
  }
}

}  // namespace chyle
