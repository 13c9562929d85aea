#include <algorithm>

#include "passes.hpp"

namespace chyle {
namespace plain {
namespace {

double cross(double length, VectorField& before, const VectorField& after, Crossings& crossings,
             Range columns) {
  const Grid& grid = after.grid();
  for (const int axis : {0, 1}) {
    for (int i = columns.begin; i < columns.end; ++i) {
      for (int j = -1; j <= grid.y.cells; ++j) {
        const double speed = (before[axis](i, j) + after[axis](i, j)) / 2;
        const double weight = grid.weight(faces_across(axis), j);
        crossings.volumes[axis].set(i, j, weight * speed * length / grid.axis(axis).spacing);
        before[axis].set(i, j, after[axis](i, j));
      }
    }
  }
  return INFINITY;
}

double largest_outflow(const Crossings& crossings, Range columns) {
  const auto& [x, y] = crossings.volumes;
  double largest = 0;
  for (int i = columns.begin; i < columns.end; ++i) {
    for (int j = 0; j < x.grid().y.cells; ++j) {
      const double out = std::max(x(i + 1, j), 0.0) - std::min(x(i, j), 0.0) +
                         std::max(y(i, j + 1), 0.0) - std::min(y(i, j), 0.0);
      largest = std::max(largest, out / crossings.centres.rows()[j]);
    }
  }
  return largest;
}

/// Van Leer's monotonised central difference.
double limited(double behind, double ahead) {
  const double size =
      std::min({2 * std::abs(behind), 2 * std::abs(ahead), std::abs(behind + ahead) / 2});
  return (behind > 0) == (ahead > 0) ? std::copysign(size, ahead) : 0;
}

/// Of a cell, as the sweep finds it.
double volume(const Sweep& sweep, int i, int j) {
  const Field& across = sweep.crossings.volumes[1 - sweep.axis];
  const double gain =
      sweep.second ? sweep.share * (across(i, j) - across(i + sweep.axis, j + 1 - sweep.axis)) : 0;
  return std::max(sweep.crossings.centres.rows()[j] + gain, least_volume);
}

void sweep(const Sweep& sweep, const Field& from, Field& to, Range columns, double* /*work*/) {
  const int di = 1 - sweep.axis;
  const int dj = sweep.axis;
  const Field& along = sweep.crossings.volumes[sweep.axis];
  for (int i = columns.begin; i < columns.end; ++i) {
    for (int j = 0; j < from.grid().y.cells; ++j) {
      const double gain = sweep.share * (along(i, j) - along(i + di, j + dj));
      const double excess =
          swept(sweep, from, i, j) - swept(sweep, from, i + di, j + dj) - gain * from(i, j);
      to.set(i, j, from(i, j) + excess / (volume(sweep, i, j) + gain));
    }
  }
}

void diffuse(const Stencil& stencil, const Field& from, Field& to, Range columns) {
  for (int i = columns.begin; i < columns.end; ++i) {
    for (int j = 0; j < from.grid().y.cells; ++j) {
      const double here = from(i, j);
      to.set(i, j,
             stencil.own * here + stencil.beside * (from(i - 1, j) - here + from(i + 1, j) - here) +
                 stencil.below[j] * (from(i, j - 1) - here) +
                 stencil.above[j] * (from(i, j + 1) - here));
    }
  }
}

}  // namespace
}  // namespace plain

/// The mean of the upwind cell's straight line, over the part that goes.
double swept(const Sweep& sweep, const Field& from, int i, int j) {
  const int di = 1 - sweep.axis;
  const int dj = sweep.axis;
  const double crossing = sweep.share * sweep.crossings.volumes[sweep.axis](i, j);
  const int p = crossing > 0 ? i - di : i;
  const int q = crossing > 0 ? j - dj : j;
  const double slope =
      plain::limited(from(p, q) - from(p - di, q - dj), from(p + di, q + dj) - from(p, q));
  return crossing * from(p, q) +
         std::abs(crossing) * (1 - std::abs(crossing) / plain::volume(sweep, p, q)) * slope / 2;
}

Passes plain_passes() {
  return {plain::cross, plain::largest_outflow, plain::sweep, plain::diffuse};
}

}  // namespace chyle
