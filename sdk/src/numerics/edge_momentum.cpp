#include "edge_momentum.hpp"

#include <algorithm>

namespace CHYLE_SPACE {
namespace {

/// Flow along a side that is this share of the flow through it counts as half of a full swirl.
constexpr double telling_swirl = 0.1;

/// What leaves carries its own velocity along the edge, and not the edge's. Centred differences
/// would trap that momentum, and send wiggles upstream.
void carry_out_tangential(const Momentum& terms, BoxSide side, int component, VectorField& force) {
  const Grid& grid = force.grid();
  const Axis& along = grid.axis(component);
  const Field& normal = terms.w[side.axis];
  const Field& tangential = terms.w[component];
  const double rate = terms.density * grid.widening(side) / grid.axis(side.axis).spacing;
  const Range faces{along.periodic() ? 0 : 1, along.cells};
  layer_beside(grid, side).with(component, faces).for_each([&](const Index& at) {
    const Index edge = shifted(at, side.axis, side.end);
    const double leaving =
        side.outward() * (normal[shifted(edge, component, -1)] + normal[edge]) / 2;
    if (leaving > 0) {
      const double excess =
          (tangential[at] - tangential[shifted(at, side.axis, side.outward())]) / 2;
      force[component].add(at, -rate * leaving * excess);
    }
  });
}

/// From 0, where the flow near a side runs straight through it, to 1 where it swirls.
double swirl(const VectorField& w, BoxSide side) {
  const Grid& grid = w.grid();
  // A side that is drawn out along a periodic axis has the width of its flat self.
  const int widest = std::ranges::max(axes_along(side), {}, [&](int axis) {
    return std::pair(!grid.axis(axis).periodic(), grid.size()[axis]);
  });
  const double reach =
      std::min(grid.size()[widest], grid.size()[side.axis]) / grid.axis(side.axis).spacing;
  double straight = 0;
  double sideways = 0;
  for (const double share : {1.0 / 32, 1.0 / 8}) {
    for (const int axis : axes) {
      const auto depth = static_cast<int>(share * reach);
      layer_beside(grid, side, faces_across(axis), depth).for_each([&](const Index& at) {
        (axis == side.axis ? straight : sideways) += std::pow(w[axis][at], 2);
      });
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
  const double h = grid.axis(side.axis).spacing;
  const Field& u = terms.u[side.axis];
  const Field& w = terms.w[side.axis];
  const IndexBlock faces = layer_beside(grid, side, u.location());
  const auto entering_squared = [&](const Index& at) {
    return std::pow(std::min(side.outward() * w[at], 0.0), 2);
  };
  double mean = 0;
  double area = 0;
  faces.for_each([&](const Index& at) {
    mean += grid.weight_at(u.location(), at) * entering_squared(at);
    area += grid.weight_at(u.location(), at);
  });
  mean /= area;
  const double brake = mean > 0 ? swirl(terms.w, side) : 0;
  const double wider = grid.widening(side);
  faces.for_each([&](const Index& at) {
    const Index inner = shifted(at, side.axis, -side.outward());
    const double here = u[at];
    double diffusion = 2 * ((2 - wider) * u[inner] - wider * here) / (h * h);
    for (const int axis : axes_along(side)) {
      const double spacing = grid.axis(axis).spacing;
      const double before = u[shifted(at, axis, -1)];
      const double after = u[shifted(at, axis, 1)];
      diffusion += (before - 2 * here + after) / (spacing * spacing);
      diffusion +=
          (axis == 1 ? grid.flare(Location::centre, at[1]) : 0) * (after - before) / (2 * spacing);
    }
    const double leaving = std::max(side.outward() * w[at], 0.0);
    const double advection =
        leaving * (w[at] - w[inner]) - side.outward() * brake * (entering_squared(at) - mean);
    force[side.axis].set(
        at, terms.inertia * here + terms.viscosity * diffusion - terms.density * advection / h);
  });
}

}  // namespace

void complete_at_open_edges(const Momentum& terms, VectorField& force) {
  const Grid& grid = force.grid();
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::pressure) {
      set_on_pressure_edge(terms, side, force);
    }
    for (const int component : axes_along(side)) {
      if (grid.open(side)) {
        carry_out_tangential(terms, side, component, force);
      }
    }
  }
}

}  // namespace CHYLE_SPACE
