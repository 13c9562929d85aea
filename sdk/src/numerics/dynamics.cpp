#include <chyle/dynamics.hpp>
#include <chyle/momentum.hpp>
#include <chyle/sensors.hpp>
#include <chyle/split_points.hpp>
#include <chyle/stopwatch.hpp>

#include "../networks/linked_fluid.hpp"
#include "edge_momentum.hpp"
#include "held_fluid.hpp"
#include "move_points.hpp"

namespace chyle {
namespace {

void scale_on_pressure_edges(VectorField& force, double factor) {
  const Grid& grid = force.grid();
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::pressure) {
      Field& normal = force[side.axis];
      for (int k = 0; k < grid.axis(side.along()).cells; ++k) {
        normal.set(side, 0, k, factor * normal(side, 0, k));
      }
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
    for (int k = -Grid::ghosts; k < grid.axis(side.along()).cells + Grid::ghosts; ++k) {
      const double first = pressure(side, 0, k);
      const double slope = pressure(side, 1, k) - first;
      for (int depth = -Grid::ghosts; depth < 0; ++depth) {
        pressure.set(side, depth, k, first + depth * slope);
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
      markers_(coupling_.as<Coupling>().make_markers(model_.points.active())),
      linked_(LinkedFluid::of(model_)),
      held_(HeldFluid::of(model_, linked_ ? *linked_ : solver_.as<FluidSolver>())),
      forces_(Vectors::Zero(2, model_.points.size())),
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
  if (model_.grid.mirrored) {
    velocities.row(1).segment(points.images(), points.active() - points.images()).setZero();
    split_points(model_, [&](Range share) {
      if (const int first = share.begin - points.active(); first >= 0) {
        auto images = part(velocities, share);
        images.row(0) = velocities.row(0).segment(first, images.cols());
        images.row(1) = -velocities.row(1).segment(first, images.cols());
      }
    });
  }
}

std::span<const Eigen::Matrix2d> Dynamics::mobilities(const Vectors& position) {
  std::ranges::fill(mobilities_, Eigen::Matrix2d::Zero().eval());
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
    const bool on_midline = model_.grid.mirrored && k >= points.images();
    seepage.col(k) = on_midline ? Vector(mobilities_[k](0, 0) * forces(0, k), 0)
                                : Vector(mobilities_[k] * forces.col(k));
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
    for (const int axis : {0, 1}) {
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
  // Folding adds each point's image, and a point on the midline is its own.
  auto on_midline = forces.middleCols(points.images(),
                                      model_.grid.mirrored ? points.active() - points.images() : 0);
  on_midline *= 0.5;
  if (held_) {
    held_->take_out(forces);
  }
  markers_->spread(forces, force);
  if (held_) {
    held_->put_back(forces);
  }
  on_midline *= 2;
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
      model_.team.split(model_.grid.x.cells, [&](Range columns) {
        for (int i = columns.begin; i < columns.end; ++i) {
          Eigen::Map<Eigen::ArrayX<Real>>(p.column(i), model_.grid.y.cells) -=
              static_cast<Real>(datum);
        }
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

}  // namespace chyle
