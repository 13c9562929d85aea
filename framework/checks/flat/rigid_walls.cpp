#include "checks/flat/rigid_walls.hpp"

#include <fmt/format.h>

#include <chyle/sensors.hpp>

#include "checks/fibres.hpp"
#include "checks/flow_speed.hpp"

namespace chyle {
namespace {

constexpr std::size_t most_probes = 8;
constexpr double probe_distance = 3;  // cells: clear of any kernel
constexpr double least_layer = 1.5;   // cells
/// Of the top speed, as a mean over some cells of a wall. A kernel's own ripples cancel over them.
constexpr double most_through = 0.1;
constexpr double window_cells = 6;
/// Of the mean speed that an edge gives, as a mean over a whole wall. Where a wall meets an edge, a
/// jet of one cell may carry it all, and the top speed is then no measure.
constexpr double most_of_given = 0.4;

/// m/s: the largest mean speed through an edge whose velocity is given.
double given_speed(const Model& model) {
  constexpr int places = 32;
  const Grid& grid = model.grid;
  double largest = 0;
  for (const BoxSide side : box_sides) {
    double sum = 0;
    for (int n = 0; n < places && grid.edge(side) == Edge::velocity; ++n) {
      Vector at(grid.x.origin, grid.y.origin);
      at[side.axis] += side.end * grid.axis(side.axis).length();
      at[side.along()] += (n + 0.5) / places * grid.axis(side.along()).length();
      sum += std::abs(velocity_at(model, at)[side.axis]);
    }
    largest = std::max(largest, sum / places);
  }
  return largest;
}

}  // namespace

RigidWalls::RigidWalls(Model& model) : model_(model) {
  for (const auto& [law, constraint] : model.all_of<Constraint>()) {
    std::vector<Segment> segments = model.points.segments_within({.points = constraint->held()});
    std::erase_if(segments, [&](const Segment& segment) {
      const Vector span = segment.span(model.state.position);
      return span.isZero(0) ||
             !model.grid.contains(model.points.start(segment.from) + span / 2, -1);
    });
    std::vector<Segment> probed(std::min(segments.size(), most_probes));
    for (std::size_t n = 0; n < probed.size(); ++n) {
      probed[n] = segments[(2 * n + 1) * segments.size() / (2 * probed.size())];
    }
    const std::string name = "checks." + law->key;
    std::vector<double>& sums = model.state.keep(name + ".layer", std::vector<double>(2));
    Vectors& passing =
        model.state.keep(name + ".passing", Vectors(Vectors::Zero(2, 2 * std::ssize(probed))));
    walls_.push_back({law->key, std::move(segments), std::move(probed), passing, sums[0], sums[1]});
  }
}

/// The flow less the wall's own velocity, so many cells to the left of a segment.
Vector RigidWalls::velocity_past(const Segment& segment, double cells) const {
  const Grid& grid = model_.grid;
  const State& state = model_.state;
  const Vector span = segment.span(state.position);
  const Vector normal = left_of(span).normalized();
  const Vector at = state.position.col(segment.from) + span / 2 +
                    cells * normal.cwiseProduct(Vector(grid.x.spacing, grid.y.spacing));
  if (!grid.contains(at)) {
    return Vector::Zero();
  }
  Vector flow = velocity_at(model_, grid.folded(at));
  flow.y() *= grid.folded(at) == at ? 1 : -1;
  return flow - (state.point_velocity.col(segment.from) + state.point_velocity.col(segment.to)) / 2;
}

void RigidWalls::evolve(double length) {
  for (Wall& wall : walls_) {
    for (int n = 0; n < wall.passing.cols(); ++n) {
      const Vector now =
          velocity_past(wall.probed[n / 2], n % 2 == 0 ? probe_distance : -probe_distance);
      wall.change += (now - wall.passing.col(n)).norm();
      wall.travel += length * now.norm();
      wall.passing.col(n) = now;
    }
  }
}

void RigidWalls::inspect(double speed) {
  const Grid& grid = model_.grid;
  // With no flow that is given, all that moves may be the little that a wall lets through.
  if (!grid.has(Edge::velocity) && model_.ports.empty()) {
    return;
  }
  const double given = walls_.empty() ? 0 : given_speed(model_);
  for (const Wall& wall : walls_) {
    if (model_.state.has_warned("through_wall", wall.key)) {
      continue;
    }
    const Seepage found = seepage_of(wall);
    if (found.fastest > most_through * speed ||
        (given > 0.005 * speed && found.mean > most_of_given * given)) {
      model_.state.warn(
          {"through_wall", wall.key,
           fmt::format("Fluid is forced through the wall that {} holds, near {}.", wall.key,
                       grid.in_words(Vector(model_.state.position.col(found.point)))),
           "A given flow has no other way. Make it zero where the body covers its edge, or "
           "give a pressure there instead."});
    }
  }
}

RigidWalls::Seepage RigidWalls::seepage_of(const Wall& wall) const {
  Seepage found;
  double whole = 0;
  double flow = 0;
  double length = 0;
  double cells = 0;
  for (const Segment& segment : wall.segments) {
    const Vector span = segment.span(model_.state.position);
    flow += left_of(span).dot(velocity_past(segment, 0));
    length += span.norm();
    whole += span.norm();
    cells += model_.grid.in_cells(span).norm();
    if (cells >= window_cells && std::abs(flow) > found.fastest * length) {
      found.fastest = std::abs(flow) / length;
      found.point = segment.from;
    }
    if (cells >= window_cells || &segment == &wall.segments.back()) {
      found.mean += std::abs(flow);
      flow = length = cells = 0;
    }
  }
  found.mean = found.fastest > 0 ? found.mean / whole : 0;
  return found;
}

// A flow that changes at the rate w has a Stokes layer of sqrt(2 nu / w). A sudden start counts as
// w = 1 / t, and so it fades.
void RigidWalls::add_doubts(std::vector<Warning>& doubts) const {
  const Grid& grid = model_.grid;
  const double cell = std::max(grid.x.spacing, grid.y.spacing);
  for (const Wall& wall : walls_) {
    const double layer =
        std::sqrt(2 * model_.fluid.viscosity / model_.fluid.density * wall.travel / wall.change);
    if (layer < least_layer * cell && wall.travel > 1e-6 * cell) {
      doubts.push_back(
          {"thin_layer", wall.key,
           fmt::format("The flow past the body of {} changes so fast that its viscous layer is "
                       "only {} thick, or {:.2g} cells. So the body carries a coat of fluid about "
                       "a cell thick, which adds to its inertia, and its friction is too low.",
                       wall.key, grid.in_words(layer), layer / cell),
           "Refine the grid, and see from chyle converge what error is left."});
    }
  }
}

}  // namespace chyle
