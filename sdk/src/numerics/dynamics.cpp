#include <chyle/dynamics.hpp>
#include <chyle/momentum.hpp>
#include <chyle/sensors.hpp>
#include <chyle/split_points.hpp>
#include <chyle/stopwatch.hpp>

#include "../base/move_points.hpp"
#include "../networks/linked_fluid.hpp"
#include "edge_momentum.hpp"
#include "held_fluid.hpp"
#include "point_markers.hpp"

namespace CHYLE_SPACE {
namespace {

void scale_on_pressure_edges(VectorField& force, double factor) {
  const Grid& grid = force.grid();
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::pressure) {
      Field& normal = force[side.axis];
      layer_beside(grid, side, normal.location()).for_each([&](const Index& at) {
        normal.set(at, factor * normal[at]);
      });
    }
  }
}

/// Ghosts that mirror the pressure would hide its fall from an inlet, so they continue its slope.
void extrapolate_past_velocity_edges(Field& pressure) {
  const Grid& grid = pressure.grid();
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) != Edge::velocity) {
      continue;
    }
    const int edge = layer_beside(grid, side).begin[side.axis];
    const int in = -side.outward();
    const IndexBlock layer = all_cells(grid).grown(Grid::ghosts).with(side.axis, {edge, edge + 1});
    layer.for_each([&](const Index& at) {
      const double slope = pressure[shifted(at, side.axis, in)] - pressure[at];
      for (int depth = -Grid::ghosts; depth < 0; ++depth) {
        pressure.set(shifted(at, side.axis, depth * in), pressure[at] + depth * slope);
      }
    });
  }
}

/// Multiplies the vectors of the points on mirrors by `factor`, once for each mirror.
void scale_on_mirrors(const Points& points, double factor, Vectors& vectors) {
  for (const auto& [range, free] : points.groups()) {
    part(vectors, range) *= free.sum() == dimensions - 1 ? factor : factor * factor;
  }
}

void keep_on_mirrors(const Points& points, Vectors& velocities) {
  for (const auto& [range, free] : points.groups()) {
    for (const int axis : axes) {
      if (free[axis] == 0) {
        part(velocities, range).row(axis).setZero();
      }
    }
  }
}

}  // namespace

Dynamics::Dynamics(Setup& setup)
    : model_(setup.model()),
      coupling_(model_.only(Kind::coupling)),
      solver_(model_.only(Kind::fluid)),
      laws_(model_.all(Kind::force)),
      sources_(model_.all(Kind::source)),
      markers_(point_markers(model_)),
      linked_(LinkedFluid::of(model_)),
      held_(HeldFluid::of(model_, linked_ ? *linked_ : solver_.as<FluidSolver>())),
      forces_(Vectors::Zero(dimensions, model_.points.size())),
      supplies_(model_.ports.size()),
      flows_(model_.ports.size()) {
  // A constraint's force comes from the solve.
  for (const auto& [law, constraint] : model_.all_of<Constraint>()) {
    std::erase(laws_, law);
  }
  for (const auto& [law, porous] : model_.all_of<PorousLaw>()) {
    porous_.push_back(porous);
    mobilities_.resize(model_.points.size());
    mobilities(model_.state.position);
    const std::vector<bool> held = held_points(model_);
    for (int k = 0; k < model_.points.size(); ++k) {
      if (held[k] && !mobilities_[k].isZero(0)) {
        throw InputError(law->key + " makes " + model_.points.owner(k) +
                         " porous, but that is rigid. Hold it by a tether instead.");
      }
    }
  }
  if (model_.grid.has(Edge::velocity)) {
    fill_ghosts(model_.state.velocity);  // a source may have set the first flow without them
  }
}

FluidSolver& Dynamics::solver() const {
  return held_ ? *held_ : linked_ ? *linked_ : solver_.as<FluidSolver>();
}

void Dynamics::fill_ghosts(VectorField& velocity) {
  velocity.fill_ghosts(model_.team, true, model_.edges.values());
}

void Dynamics::place(const Vectors& position) {
  const Stopwatch watch(coupling_.seconds, model_.profiling);
  markers_->place(position, model_.points.active());
}

void Dynamics::interpolate(const VectorField& velocity, Vectors& velocities) {
  const Stopwatch watch(coupling_.seconds, model_.profiling);
  const Points& points = model_.points;
  markers_->interpolate(velocity, velocities);
  if (held_) {
    held_->move_points(velocities);
  }
  keep_on_mirrors(points, velocities);
  if (points.images() > 0) {
    model_.team.split(points.active(), [&](Range share) {
      for (const Points::Reflection& reflection : points.reflections()) {
        const Range range = images_of(share, reflection);
        const int first = range.begin - reflection.first + reflection.originals.begin;
        for (const int axis : axes) {
          part(velocities, range).row(axis) =
              reflection.signs[axis] * velocities.row(axis).segment(first, range.end - range.begin);
        }
      }
    });
  }
}

std::span<const Matrix> Dynamics::mobilities(const Vectors& position) {
  std::ranges::fill(mobilities_, Matrix::Zero().eval());
  for (const PorousLaw* law : porous_) {
    law->add_mobilities(position, mobilities_);
  }
  return mobilities_;
}

void Dynamics::seep(const Vectors& position, const Vectors& forces, Vectors& velocities) {
  if (!porous()) {
    return;
  }
  mobilities(position);
  const Points& points = model_.points;
  Vectors& seepage = *model_.seepage;
  for (int k = 0; k < points.active(); ++k) {
    seepage.col(k) = mobilities_[k] * forces.col(k);
  }
  for (const auto& [range, free] : points.groups()) {
    for (int k = range.begin; k < range.end; ++k) {
      seepage.col(k) = free.cwiseProduct(mobilities_[k] * free.cwiseProduct(forces.col(k)));
    }
  }
  points.reflect(seepage);
  velocities += seepage;
}

void Dynamics::move(const Vectors& position, double length, const Vectors& velocities,
                    Vectors& result) {
  if (model_.team.size() == 1 || position.cols() != model_.points.size()) {
    move_points(position.data(), length, velocities.data(), result.data(),
                static_cast<int>(position.size()));
    return;
  }
  split_points(model_, [&](Range share) {
    for (const int axis : axes) {
      move_points(position.row(axis).data() + share.begin, length,
                  velocities.row(axis).data() + share.begin, result.row(axis).data() + share.begin,
                  share.end - share.begin);
    }
  });
}

Vectors& Dynamics::forces(const Vectors& position, double time) {
  split_points(model_, [&](Range share) { part(forces_, share).setZero(); });
  const Configuration now{position, model_.state.point_velocity, time};
  for (Member* law : laws_) {
    const Stopwatch watch(law->seconds, model_.profiling);
    law->as<ForceLaw>().add_forces(now, forces_);
  }
  return forces_;
}

void Dynamics::momentum(const VectorField& u, double inertia, double viscosity,
                        const VectorField& w, double time, VectorField& force) {
  const Momentum terms{u, inertia, viscosity, w, model_.fluid.density};
  explicit_momentum(terms, force, model_.team);
  complete_at_open_edges(terms, force);
  add_sources_in_full(w, time, force);
  scale_on_pressure_edges(force, 0.5);
}

void Dynamics::add_sources(const VectorField& velocity, double time, VectorField& force) {
  scale_on_pressure_edges(force, 2);
  add_sources_in_full(velocity, time, force);
  scale_on_pressure_edges(force, 0.5);
}

void Dynamics::add_sources_in_full(const VectorField& velocity, double time, VectorField& force) {
  for (Member* source : sources_) {
    const Stopwatch watch(source->seconds, model_.profiling);
    source->as<Source>().add_momentum(time, velocity, force);
  }
}

void Dynamics::spread(Vectors& forces, VectorField& force) {
  const Stopwatch watch(coupling_.seconds, model_.profiling);
  const Points& points = model_.points;
  scale_on_mirrors(points, 0.5,
                   forces);  // folding adds each point's images, and these are their own
  if (held_) {
    held_->take_out(forces);
  }
  markers_->spread(forces, force);
  if (held_) {
    held_->put_back(forces);
  }
  scale_on_mirrors(points, 2, forces);
  force.fold_ghosts(model_.team);
}

void Dynamics::solve(double inertia, double viscosity, double time, VectorField& force,
                     VectorField& velocity, bool wants_pressure, double lead) {
  const Stopwatch watch(solver_.seconds, model_.profiling);
  for (std::size_t i = 0; i < supplies_.size(); ++i) {
    supplies_[i] = model_.ports[i].source->as<Source>().supply(time);
  }
  Field& pressure = model_.state.pressure;
  PerSide<double> on_edges{};
  model_.edges.look_ahead(time, lead);
  if (linked_) {
    linked_->expect_time(time);
  }
  if (held_) {
    held_->expect_length(time - model_.state.time);
  }
  solver().solve({inertia, viscosity, force, supplies_, true, model_.edges.values()},
                 {velocity, model_.state.flows, wants_pressure ? &pressure : nullptr, &on_edges});
  if (!wants_pressure) {
    return;
  }
  if ((held_ || !model_.ports.empty()) && !model_.grid.has(Edge::pressure)) {
    const double datum = model_.ports.empty() ? held_->outer_mean(pressure)
                                              : integrate(pressure, model_.ports.front().datum);
    in_precision(model_.grid.precision, [&]<class Real>(Real) {
      const auto p = pressure.view<Real>();
      model_.team.split(model_.grid.x.cells, [&](Range share) {
        all_cells(model_.grid).with(0, share).for_each_line([&](const Index& at, int length) {
          Eigen::ArrayX<Real>::Map(&p[at], length) -= static_cast<Real>(datum);
        });
      });
    });
  }
  pressure.fill_ghosts(on_edges);
  extrapolate_past_velocity_edges(pressure);
}

void Dynamics::solve_to_middle(double inertia, double viscosity, double time, VectorField& force,
                               VectorField& velocity) {
  if (held_) {
    held_->expect_middle();
  }
  solve(inertia, viscosity, time, force, velocity, false);
}

std::span<const double> Dynamics::solve_change(double inertia, double viscosity, VectorField& force,
                                               VectorField& change) {
  const Stopwatch watch(solver_.seconds, model_.profiling);
  std::ranges::fill(supplies_, 0.0);
  solver().solve({inertia, viscosity, force, supplies_, false, model_.edges.values()},
                 {change, flows_, nullptr});
  return flows_;
}

}  // namespace CHYLE_SPACE
