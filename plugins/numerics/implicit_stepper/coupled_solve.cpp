#include "coupled_solve.hpp"

#include <chyle/split_points.hpp>

namespace chyle {
namespace {

constexpr int most_iterations = 200;
constexpr int most_rounds = 8;

/// m/s: so slow that any drag is linear. A power of two, so that dividing by it is exact.
double creeping_speed(const Model& model) {
  const double speed =
      1e-3 * model.fluid.viscosity / model.fluid.density / std::sqrt(cell_squared(model.grid));
  return std::ldexp(1.0, std::ilogb(speed));
}

}  // namespace

CoupledSolve::CoupledSolve(Setup& setup, Dynamics& dynamics, const Algebra& algebra,
                           Tolerances tolerances)
    : model_(setup.model()),
      team_(model_.team),
      dynamics_(dynamics),
      algebra_(algebra),
      tolerances_(tolerances),
      columns_(model_.grid.x.cells),
      active_{0, model_.points.active()},
      folding_(model_.points),
      probe_speed_(creeping_speed(model_)),
      sum_(team_),
      stiff_(setup, algebra, tolerances.softness) {
  const Grid& grid = model_.grid;
  const std::vector<double> extents = extents_of(model_);
  for (int k = 0; k < active_.end && tolerances.softness > 0; ++k) {
    const double area =
        extents[k] * grid.depth * ring_weight(grid, model_.points.start(k).y() - grid.middle().y());
    compliances_.push_back(tolerances.softness / area * folding_[k].copies);
  }
  for_each_free_face(model_.grid,
                     [&](int axis, const Index& at) { probe_[axis].set(at, probe_speed_); });
  probe_.fill_ghosts(team_, false);
  if (dimensions > 2) {  // in borrowed fields, which it leaves zero
    dynamics_.add_sources(rest_, 0, force_);
    dynamics_.add_sources(probe_, 0, change_);
    drags_ = algebra_.measure_drag({0, columns_}, probe_speed_, force_, change_, rest_)[0] > 0;
    rest_.clear();
  }
  if (drags_) {
    at_rest_ = at_probe_ = drag_ = direction_ = rest_;
  } else {
    rest_ = probe_ = {};
  }
}

/// Whatever the sources take from a slow, uniform flow is drag. What else they do stays explicit.
bool CoupledSolve::measure_drag(double time) {
  dynamics_.add_sources(rest_, time, at_rest_);
  dynamics_.add_sources(probe_, time, at_probe_);
  const Sums sums = sum_.pair(columns_, [&](Range share) {
    return algebra_.measure_drag(share, probe_speed_, at_rest_, at_probe_, drag_);
  });
  const double typical = sums[0] > 0 ? sums[1] / sums[0] : 0;
  gain_ = 1 / (1 + typical / (inertia_ + 0.1 * model_.fluid.viscosity / cell_squared(model_.grid)));
  return sums[0] > 0;
}

void CoupledSolve::put_in_rows(Range share, const Pairs& forces, double sign) {
  const Vector* from = forces.data();
  for (const int axis : axes) {
    double* to = rows_.row(axis).data();
    for (int k = share.begin; k < share.end; ++k) {
      to[k] = sign * from[k][axis];
    }
  }
}

void CoupledSolve::add_cushion(Range share, double lag, const Pairs& forces,
                               Pairs& velocities) const {
  const double factor = 1 / lag;
  const Vector* from = forces.data();
  Vector* to = velocities.data();
  for (int k = share.begin; k < share.end && !compliances_.empty(); ++k) {
    to[k] += factor * compliances_[k] * from[k];
  }
  for (int k = share.begin; k < share.end && !mobilities_.empty(); ++k) {
    const auto [original, free, copies] = folding_[k];
    to[k] += copies * free.cwiseProduct(mobilities_[k] * free.cwiseProduct(from[k]));
  }
}

/// Here a point on a mirror has its share of a force, and for Dynamics all of it.
void CoupledSolve::add_copies_to_rows() {
  for (const Points::Group& group : model_.points.groups()) {
    part(rows_, group.points) *= folding_[group.points.begin].copies;
  }
}

void CoupledSolve::spread_rows() {
  add_copies_to_rows();
  dynamics_.spread(rows_, force_);
}

void CoupledSolve::solve_in_full(const Problem& problem, const Pairs& forces,
                                 const VectorField& dragged, bool wants_pressure) {
  const double end = problem.step.time + problem.step.length;
  dynamics_.momentum(problem.inertial, inertia_, 0, problem.velocity, end, force_);
  split_both([&](Range columns, Range points) {
    if (drags_) {
      algebra_.shift_drag(columns, problem.velocity, dragged, drag_, force_);
    }
    put_in_rows(points, forces, 1);
  });
  spread_rows();
  dynamics_.solve(inertia_, model_.fluid.viscosity, end, force_, model_.state.velocity,
                  wants_pressure);
  dynamics_.interpolate(model_.state.velocity, model_.state.point_velocity);
}

/// Sets the correction to the y that reconciles the laws with `forces`, were N exact. So the stiff
/// modes, whose forces at guessed positions are mostly noise, start from the guessed forces.
void CoupledSolve::reconcile(Pairs& forces, double time) {
  Vectors& wanted = dynamics_.forces(base_, time);
  for (const Points::Group& group : model_.points.groups()) {
    part(wanted, group.points).array().colwise() *= folding_.share(group.points.begin).array();
  }
  team_.split(active_.end, [&](Range share) {
    wanted_[share] = part(wanted, share);
    correction_[share] = wanted_[share] - forces[share];
  });
  stiff_.solve(correction_);
}

CoupledSolve::Outcome CoupledSolve::solve(const Problem& problem, Pairs& forces,
                                          VectorField& dragged) {
  State& state = model_.state;
  const double end = problem.step.time + problem.step.length;
  const double lag = problem.lag;
  inertia_ = model_.fluid.density / lag;
  dynamics_.place(problem.position);
  mobilities_ = dynamics_.mobilities(problem.position);
  const DragFields fields{
      state.velocity, dragged, drag_, direction_, force_, change_, drags_ && measure_drag(end)};

  dynamics_.move(problem.position, 1, problem.slip, base_);
  const double rounds_before = stiff_.rounds();
  bool converged = false;
  bool failed = false;
  for (int round = 0; round < most_rounds && !converged; ++round) {
    stiff_.prepare({base_, state.point_velocity, end}, lag, inertia_);
    reconcile(forces, end);
    team_.split(active_.end, [&](Range share) {
      stiff_.stiffen(share, correction_, work_);
      forces[share] = wanted_[share] - work_[share];
    });
    solve_in_full(problem, forces, dragged, false);
    dynamics_.move(base_, -1, problem.anchor, rows_);
    team_.split(active_.end, [&](Range share) {
      residual_[share] =
          part(state.point_velocity, share) - part(rows_, share) * (1 / lag) - correction_[share];
      add_cushion(share, lag, forces, residual_);
    });
    failed = !iterate(lag, forces, fields);
    if (failed) {
      break;
    }
    // What the laws ask beyond their linear forms: a contact may have begun or ended. The last
    // correction counts, since the iteration ignores motion that makes no force.
    team_.split(active_.end, [&](Range share) {
      add_cushion(share, lag, forces, correction_);
      part(rows_, share) =
          part(state.point_velocity, share) - residual_[share] + correction_[share];
      work_[share] = forces[share] - correction_force_[share];
    });
    model_.points.reflect(rows_);
    dynamics_.move(problem.anchor, lag, rows_, base_);
    reconcile(work_, end);
    converged = active_.end == 0 ||
                lag * correction_[active_].cwiseAbs().maxCoeff() <= tolerances_.position;
  }
  if (!failed && !converged) {
    least_linear_ = &audit_.least_linear({base_, state.point_velocity, end}, correction_);
  } else if (!failed && audit_.due(rounds_before)) {
    work_[active_] = wanted_[active_] - work_[active_];
    audit_.look({base_, state.point_velocity, end}, lag, work_, correction_);
  }

  if (problem.step.wants_pressure) {
    solve_in_full(problem, forces, dragged, true);
  } else {
    dynamics_.fill_ghosts(state.velocity);
    model_.points.reflect(state.point_velocity);
  }
  if (dynamics_.porous()) {
    put_in_rows(active_, forces, 1);
    add_copies_to_rows();
    dynamics_.seep(problem.position, rows_, state.point_velocity);
  }
  if (drags_) {
    team_.split(columns_, [&](Range share) { algebra_.settle(share, fields, gain_); });
  }
  if (failed) {
    return Outcome::failed;
  }
  return converged ? Outcome::converged : Outcome::unsettled;
}

std::pair<int, double> CoupledSolve::worst_point() {
  Eigen::Index point = 0;
  const double speed = correction_[active_].colwise().norm().maxCoeff(&point);
  return {static_cast<int>(point), speed * model_.fluid.density / inertia_};
}

/// From lag K residual in `work_`, sets the correction (N + lag K)^-1 N residual, and its force,
/// lag K correction.
double CoupledSolve::precondition() {
  stiff_.solve(work_);
  team_.split(active_.end,
              [&](Range share) { correction_[share] = residual_[share] - work_[share]; });
  return sum_(active_.end, [&](Range share) {
    stiff_.stiffen(share, correction_, correction_force_);
    return correction_force_[share].cwiseProduct(residual_[share]).sum();
  });
}

bool CoupledSolve::iterate(double lag, Pairs& forces, const DragFields& fields) {
  State& state = model_.state;
  const Grid& grid = model_.grid;
  const double volume = grid.cell_size() * grid.depth;
  // Residuals are measured as powers. In still fluid, a millionth of a cell a step sets the scale.
  const double still = static_cast<double>(grid.cells()) * 1e-12 * cell_squared(grid) / (lag * lag);
  double length = 0;
  double previous = 0;
  for (int iteration = 0;; ++iteration) {
    const Sums sums = sum_.of_members([&](int member) {
      stiff_.stiffen(team_.share(active_.end, member), residual_, work_);
      return algebra_.step(team_.share(columns_, member), fields, length);
    });
    const double power = precondition() + volume * gain_ * sums[0];
    if (!std::isfinite(power) || iteration == most_iterations) {
      return false;
    }
    if (power <= std::pow(tolerances_.iteration, 2) * inertia_ * volume * (sums[1] + still)) {
      return true;
    }
    const double keep = iteration == 0 ? 0 : power / previous;
    previous = power;
    split_both([&](Range columns, Range share) {
      algebra_.aim(columns, fields, gain_, keep);
      if (iteration == 0) {
        point_direction_[share] = correction_[share];
        direction_force_[share] = correction_force_[share];
      } else {
        point_direction_[share] = correction_[share] + keep * point_direction_[share];
        direction_force_[share] = correction_force_[share] + keep * direction_force_[share];
      }
      put_in_rows(share, direction_force_, -1);
    });

    spread_rows();
    const auto flows = dynamics_.solve_change(inertia_, model_.fluid.viscosity, force_, change_);
    dynamics_.interpolate(change_, rows_);
    const Sums curvatures = sum_.of_members([&](int member) {
      const Range share = team_.share(active_.end, member);
      const Vector* direction = point_direction_.data();
      Vector* difference = work_.data();
      for (int k = share.begin; k < share.end; ++k) {
        difference[k] = direction[k] - rows_.col(k);
      }
      add_cushion(share, lag, direction_force_, work_);
      return Sums(direction_force_[share].cwiseProduct(work_[share]).sum(),
                  algebra_.curvature(team_.share(columns_, member), fields));
    });

    length = power / (curvatures[0] + volume * curvatures[1]);
    team_.split(active_.end, [&](Range share) {
      residual_[share] -= length * work_[share];
      forces[share] -= length * direction_force_[share];
      part(state.point_velocity, share) += length * part(rows_, share);
    });
    for (std::size_t port = 0; port < flows.size(); ++port) {
      state.flows[port] += length * flows[port];
    }
  }
}

}  // namespace chyle
