#include <algorithm>

#include "passes.hpp"

namespace chyle {
namespace plain {
namespace {

double cross(double length, VectorField& before, const VectorField& after, Crossings& crossings,
             Range columns) {
  const Grid& grid = after.grid();
  for (const int axis : axes) {
    all_cells(grid).grown(1).with(0, columns).for_each([&](const Index& at) {
      const double speed = (before[axis][at] + after[axis][at]) / 2;
      const double weight = grid.weight_at(faces_across(axis), at);
      crossings.volumes[axis].set(at, weight * speed * length / grid.axis(axis).spacing);
      before[axis].set(at, after[axis][at]);
    });
  }
  return INFINITY;
}

double largest_outflow(const Crossings& crossings, Range columns) {
  double largest = 0;
  all_cells(crossings.volumes.grid()).with(0, columns).for_each([&](const Index& at) {
    double out = 0;
    for (const int axis : axes) {
      const Field& volumes = crossings.volumes[axis];
      out = out + std::max(volumes[shifted(at, axis, 1)], 0.0) - std::min(volumes[at], 0.0);
    }
    largest = std::max(largest, out / crossings.centres.rows()[at.back()]);
  });
  return largest;
}

/// Van Leer's monotonised central difference.
double limited(double behind, double ahead) {
  const double size =
      std::min({2 * std::abs(behind), 2 * std::abs(ahead), std::abs(behind + ahead) / 2});
  return (behind > 0) == (ahead > 0) ? std::copysign(size, ahead) : 0;
}

/// What the crossings along one axis add to a cell's volume.
double gain_along(const Sweep& sweep, int axis, const Index& at) {
  const Field& along = sweep.crossings.volumes[axis];
  return sweep.share * (along[at] - along[shifted(at, axis, 1)]);
}

/// Of a cell, as the sweep finds it.
double volume(const Sweep& sweep, const Index& at) {
  double sum = sweep.crossings.centres.rows()[at.back()];
  for (int number = 0; number < sweep.earlier; ++number) {
    sum += gain_along(sweep, sweep.axis_of(number), at);
  }
  return std::max(sum, least_volume);
}

void sweep(const Sweep& sweep, const Field& from, Field& to, Range columns, double* /*work*/) {
  all_cells(from.grid()).with(0, columns).for_each([&](const Index& at) {
    const double gain = gain_along(sweep, sweep.axis(), at);
    const double excess =
        swept(sweep, from, at) - swept(sweep, from, shifted(at, sweep.axis(), 1)) - gain * from[at];
    to.set(at, from[at] + excess / (volume(sweep, at) + gain));
  });
}

void diffuse(const Stencil& stencil, const Field& from, Field& to, Range columns) {
  constexpr int last = dimensions - 1;
  all_cells(from.grid()).with(0, columns).for_each([&](const Index& at) {
    const double here = from[at];
    double sum = stencil.own * here;
    for (int axis = 0; axis < last; ++axis) {
      sum += stencil.beside[axis] *
             (from[shifted(at, axis, -1)] - here + from[shifted(at, axis, 1)] - here);
    }
    to.set(at, sum + stencil.below[at[last]] * (from[shifted(at, last, -1)] - here) +
                   stencil.above[at[last]] * (from[shifted(at, last, 1)] - here));
  });
}

}  // namespace
}  // namespace plain

/// The mean of the upwind cell's straight line, over the part that goes.
double swept(const Sweep& sweep, const Field& from, const Index& at) {
  const int axis = sweep.axis();
  const double crossing = sweep.share * sweep.crossings.volumes[axis][at];
  const Index upwind = shifted(at, axis, crossing > 0 ? -1 : 0);
  const double slope = plain::limited(from[upwind] - from[shifted(upwind, axis, -1)],
                                      from[shifted(upwind, axis, 1)] - from[upwind]);
  return crossing * from[upwind] +
         std::abs(crossing) * (1 - std::abs(crossing) / plain::volume(sweep, upwind)) * slope / 2;
}

Passes plain_passes() {
  return {plain::cross, plain::largest_outflow, plain::sweep, plain::diffuse};
}

}  // namespace chyle
