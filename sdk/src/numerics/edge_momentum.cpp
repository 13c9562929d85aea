#include "edge_momentum.hpp"

#include <algorithm>
#include <cstdlib>

namespace chyle {
namespace {

double knob(const char* name, double usual) {
  const char* v = std::getenv(name);
  return v ? std::atof(v) : usual;
}

/// What leaves carries its own velocity along the edge, and not the edge's. Centred differences
/// would trap that momentum, and send wiggles upstream.
void carry_out_tangential(const Momentum& terms, BoxSide side, VectorField& force) {
  const Grid& grid = force.grid();
  const Axis& along = grid.axis(side.along());
  const Field& normal = terms.w[side.axis];
  const Field& tangential = terms.w[side.along()];
  const double rate = terms.density / grid.axis(side.axis).spacing;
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
  static const double full = knob("FULL", 0.1);
  const Grid& grid = w.grid();
  const Axis& across = grid.axis(side.axis);
  const Axis& along = grid.axis(side.along());
  const double width = along.length() * (side.axis == 0 ? grid.copies() : 1);
  const double reach = std::min(width, across.length()) / across.spacing;
  double straight = 0;
  double sideways = 0;
  for (const double share : {1.0 / 32, 1.0 / 8}) {
    const auto depth = static_cast<int>(share * reach);
    for (int k = 0; k < along.cells; ++k) {
      straight += std::pow(w[side.axis](side, depth, k), 2);
      sideways += std::pow(w[side.along()](side, depth, k), 2);
    }
  }
  return sideways > 0 ? sideways / (sideways + full * full * straight) : 0;
}

void set_on_pressure_edge(const Momentum& terms, BoxSide side, VectorField& force) {
  static const double beta = knob("BETA", 1);
  static const double mean_share = knob("MEAN", 1);
  static const double upwind = knob("UPWIND", 1);
  const Grid& grid = force.grid();
  const Axis& along = grid.axis(side.along());
  const double h = grid.axis(side.axis).spacing;
  const Field& u = terms.u[side.axis];
  const Field& w = terms.w[side.axis];
  const auto entering_squared = [&](int k) {
    return std::pow(std::min(side.outward() * w(side, 0, k), 0.0), 2);
  };
  double mean = 0;
  for (int k = 0; k < along.cells; ++k) {
    mean += entering_squared(k);
  }
  mean /= along.cells;
  const double brake = mean > 0 ? beta * swirl(terms.w, side) : 0;
  for (int k = 0; k < along.cells; ++k) {
    const double here = u(side, 0, k);
    const double laplacian =
        2 * (u(side, 1, k) - here) / (h * h) +
        (u(side, 0, k - 1) - 2 * here + u(side, 0, k + 1)) / (along.spacing * along.spacing);
    const double leaving = std::max(side.outward() * w(side, 0, k), 0.0);
    const double advection = upwind * leaving * (w(side, 0, k) - w(side, 1, k)) -
                             side.outward() * brake * (entering_squared(k) - mean_share * mean);
    force[side.axis].set(
        side, 0, k,
        terms.inertia * here + terms.viscosity * laplacian - terms.density * advection / h);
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
