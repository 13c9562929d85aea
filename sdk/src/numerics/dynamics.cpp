#include <chyle/dynamics.hpp>
#include <chyle/momentum.hpp>
#include <chyle/split_points.hpp>
#include <chyle/stopwatch.hpp>

#include "move_points.hpp"

namespace chyle {

Dynamics::Dynamics(Setup& setup)
    : model_(setup.model()),
      coupling_(model_.only(Kind::coupling)),
      solver_(model_.only(Kind::fluid)),
      laws_(model_.all(Kind::force)),
      sources_(model_.all(Kind::source)),
      markers_(coupling_.as<Coupling>().make_markers(model_.points.active())),
      forces_(Vectors::Zero(2, model_.points.size())),
      supplies_(model_.ports.size()),
      flows_(model_.ports.size()) {}

void Dynamics::place(const Vectors& position) {
  const Stopwatch watch(coupling_.seconds, model_.profiling);
  markers_->place(position, model_.points.active());
}

void Dynamics::interpolate(const VectorField& velocity, Vectors& velocities) {
  const Stopwatch watch(coupling_.seconds, model_.profiling);
  const Points& points = model_.points;
  markers_->interpolate(velocity, velocities);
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
  explicit_momentum({u, inertia, viscosity, w, model_.fluid.density}, force, model_.team);
  add_sources(w, time, force);
}

void Dynamics::add_sources(const VectorField& velocity, double time, VectorField& force) {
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
  markers_->spread(forces, force);
  on_midline *= 2;
  force.fold_ghosts(model_.team);
}

void Dynamics::solve(double inertia, double viscosity, double time, VectorField& force,
                     VectorField& velocity, bool wants_pressure) {
  const Stopwatch watch(solver_.seconds, model_.profiling);
  for (std::size_t i = 0; i < supplies_.size(); ++i) {
    supplies_[i] = model_.ports[i].source->as<Source>().supply(time);
  }
  Field& pressure = model_.state.pressure;
  solver_.as<FluidSolver>().solve(
      {inertia, viscosity, force, supplies_},
      {velocity, model_.state.flows, wants_pressure ? &pressure : nullptr});
  if (!wants_pressure) {
    return;
  }
  if (!model_.ports.empty()) {
    const double datum = integrate(pressure, model_.ports.front().datum);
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
  pressure.fill_ghosts();
}

std::span<const double> Dynamics::solve_change(double inertia, double viscosity, VectorField& force,
                                               VectorField& change) {
  const Stopwatch watch(solver_.seconds, model_.profiling);
  std::ranges::fill(supplies_, 0.0);
  solver_.as<FluidSolver>().solve({inertia, viscosity, force, supplies_, false},
                                  {change, flows_, nullptr});
  return flows_;
}

}  // namespace chyle
