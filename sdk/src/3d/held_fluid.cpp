#include "held_fluid.hpp"

#include <algorithm>
#include <chyle/sensors.hpp>
#include <chyle/triangulation.hpp>
#include <utility>

namespace CHYLE_SPACE {
namespace {

/// Of a marker's own mobility. Some patterns of force move no fluid, such as a uniform pressure
/// inside a closed surface, and without some compliance they would be as large as rounding made
/// them.
constexpr double least_compliance = 1e-3;

/// A solve ends once the slip is this share of what the forces themselves would make,
constexpr double slip_tolerance = 1e-3;
/// and this share of what the last forces left, so that a steady flow's slip dies away.
constexpr double change_tolerance = 0.1;
/// For the linear part, on whose symmetry an implicit stepper relies.
constexpr double linear_tolerance = 1e-4;
constexpr int most_iterations = 500;

}  // namespace

std::unique_ptr<HeldFluid> HeldFluid::of(Model& model, FluidSolver& solver) {
  std::vector<const Constraint*> constraints = constraints_of(model);
  return constraints.empty() ? nullptr
                             : std::make_unique<HeldFluid>(model, solver, std::move(constraints));
}

HeldFluid::HeldFluid(Model& model, FluidSolver& solver, std::vector<const Constraint*> constraints)
    : model_(model),
      solver_(solver),
      constraints_(std::move(constraints)),
      density_(model.grid),
      response_(model.grid),
      no_supplies_(model.ports.size()),
      flows_(model.ports.size()) {
  for (const Constraint* constraint : constraints_) {
    held_.insert(held_.end(), constraint->held().begin(), constraint->held().end());
    const auto first = static_cast<int>(all_.size());
    all_.insert(all_.end(), constraint->markers().begin(), constraint->markers().end());
    if (constraint->moving() != nullptr) {
      bodies_.push_back({constraint->moving(), {first, static_cast<int>(all_.size())}});
    }
  }
  taken_.resize(held_.size());
  const auto count = static_cast<int>(all_.size());
  forces_ = loads_ = work_ = slip_ = correction_ = direction_ = product_ = change_ =
      Vectors::Zero(3, count);
  std::ranges::copy_if(held_, std::back_inserter(points_),
                       [&](int k) { return k < model.points.active(); });
  if (points_.size() != all_.size()) {
    throw std::logic_error(
        "In 3D, a Constraint needs one marker for each active point that it holds.");
  }
  rows_ = places_ = model.state.position;
  markers_ = surface_markers(model, held_, triangles_among(model.points, held_));
  markers_->place(rows_, model.points.active());
  std::vector<int> body_of(count, -1);
  for (const MovingBody& body : bodies_) {
    std::fill(body_of.begin() + body.markers.begin, body_of.begin() + body.markers.end,
              body.markers.begin);
  }
  resistance_.emplace(model, all_, body_of);
}

void HeldFluid::take_out(Vectors& forces) {
  for (int m = 0; m < std::ssize(points_) && !bodies_.empty(); ++m) {
    loads_.col(m) = forces.col(points_[m]);
  }
  for (std::size_t n = 0; n < held_.size(); ++n) {
    taken_[n] = forces.col(held_[n]);
    forces.col(held_[n]).setZero();
  }
}

void HeldFluid::put_back(Vectors& forces) const {
  for (std::size_t n = 0; n < held_.size(); ++n) {
    forces.col(held_[n]) = taken_[n];
  }
}

void HeldFluid::move_points(Vectors& velocities) {
  for (const int k : held_) {
    velocities.col(k).setZero();
  }
  for (const MovingBody& body : bodies_) {
    const MovingBody::Speeds speeds =
        linear_ ? body.speeds : MovingBody::Speeds(body.constraint->speeds());
    for (const int k : body.constraint->held()) {
      velocities.col(k) = body.constraint->velocity_of(k, speeds);
    }
  }
  linear_ = false;
}

void HeldFluid::move_bodies(const StokesProblem& problem) {
  for (MovingBody& body : bodies_) {
    MovingConstraint::Motion& motion = body.motion;
    motion = body.constraint->motion({length_, model_.fluid.density / problem.inertia});
    motion.impedance /= model_.grid.copies();  // the markers bear only their part of it
    motion.push /= model_.grid.copies();
    body.mobility = body.inverse_of(motion.impedance);
    const Vector first = body.constraint->first_pivot();
    for (const int k : body.constraint->held()) {
      places_.col(k) = motion.pivot + motion.turn * (model_.points.start(k) - first);
    }
    for (int m = body.markers.begin; Vector & arm : body.arms) {
      arm = places_.col(points_[m++]) - motion.pivot;
    }
  }
  markers_->place(places_, model_.points.active());
}

/// N joins no two bodies, so one product serves the same speed of each.
void HeldFluid::weigh_bodies() {
  for (int speed = 0; speed < 6; ++speed) {
    work_.setZero();
    for (const MovingBody& body : bodies_) {
      body.add(MovingBody::Speeds::Unit(speed), work_);
    }
    resist(work_, correction_);
    for (MovingBody& body : bodies_) {
      body.resistance.col(speed) = body.gather(correction_);
    }
  }
  for (MovingBody& body : bodies_) {
    body.in_fluid = body.inverse_of(body.motion.impedance + body.resistance);
  }
}

/// Sets `density_`.
void HeldFluid::spread(const Vectors& forces) {
  density_.clear();
  for (int m = 0; const int k : points_) {
    rows_.col(k) = forces.col(m++);
  }
  markers_->spread(rows_, density_);
  density_.fold_ghosts(model_.team);
}

/// Adds the markers' forces to a density that is folded already.
void HeldFluid::push(const Vectors& forces, VectorField& density) {
  spread(forces);
  in_precision(model_.grid.precision, [&]<class Real>(Real) {
    for (const int axis : axes) {
      free_faces(model_.grid, axis).for_each_line([&](const Index& at, int length) {
        Eigen::ArrayX<Real>::Map(&density[axis].view<Real>()[at], length) +=
            Eigen::ArrayX<Real>::Map(&density_[axis].view<Real>()[at], length);
      });
    }
  });
}

void HeldFluid::find_slip(const VectorField& velocity, const Vectors& forces, Vectors& slip) {
  markers_->interpolate(velocity, rows_);
  work_ = forces;
  for (const MovingBody& body : bodies_) {
    body.turn(body.motion.turn.transpose(), work_);
  }
  for (int m = 0; const Constraint::Marker& marker : all_) {
    const Vector force = work_.col(m);
    slip.col(m++) = marker.give * force + least_compliance * resistance_->own() * force;
  }
  for (const MovingBody& body : bodies_) {
    body.turn(body.motion.turn, slip);
    body.add(body.mobility * body.gather(forces), slip);
  }
  for (int m = 0; const int k : points_) {
    slip.col(m++) += rows_.col(k);
  }
}

/// forces = N velocities. Returns their product, and leaves the velocities of no use.
double HeldFluid::resist(Vectors& velocities, Vectors& forces) const {
  for (const MovingBody& body : bodies_) {
    body.turn(body.motion.turn.transpose(), velocities);
  }
  const double power = resistance_->resist(velocities, forces);
  for (const MovingBody& body : bodies_) {
    body.turn(body.motion.turn, forces);
  }
  return power;
}

/// Sets the force that would remove the slip, and returns the power of the two. A free body takes
/// up a part of the slip by its own motion (Woodbury's formula).
double HeldFluid::precondition() {
  if (!bodies_.empty()) {
    work_ = slip_;
    resist(work_, correction_);
  }
  work_ = -slip_;
  double power = 0;
  for (MovingBody& body : bodies_) {
    body.correction = body.in_fluid * body.gather(correction_);
    body.add(body.correction, work_);
    power += body.correction.dot(body.motion.impedance * body.correction);
  }
  return power + resist(work_, correction_);
}

/// Finds the change in the forces. Returns whether there is any.
bool HeldFluid::iterate(const StokesProblem& problem) {
  const double first = precondition();
  const double rounding = model_.grid.precision == Precision::single ? 1e-9 : 1e-14;
  const auto goal = [&] {
    const double effort = resistance_->own() * (forces_ + change_).squaredNorm();
    return rounding * effort + (problem.linear_part()
                                    ? std::pow(linear_tolerance, 2) * first
                                    : std::min(std::pow(slip_tolerance, 2) * effort,
                                               std::pow(change_tolerance, 2) * first));
  };
  change_.setZero();
  direction_ = correction_;
  int iteration = 0;
  for (double power = first; power > goal() && iteration < most_iterations; ++iteration) {
    spread(direction_);
    solver_.solve(
        {problem.inertia, problem.viscosity, density_, no_supplies_, false, problem.edges},
        {response_, flows_, nullptr});
    find_slip(response_, direction_, product_);
    const double length = power / direction_.cwiseProduct(product_).sum();
    change_ += length * direction_;
    slip_ += length * product_;
    const double previous = std::exchange(power, precondition());
    direction_ = correction_ + power / previous * direction_;
  }
  if (iteration == most_iterations && !model_.state.has_warned("unsettled", "rigid")) {
    model_.state.warn(
        {"unsettled", "rigid",
         "The forces that hold the rigid bodies did not settle, so fluid slips past them.",
         "Look for rigid surfaces that lie on each other, or that block a given flow."});
  }
  return iteration > 0;
}

void HeldFluid::solve(const StokesProblem& problem, const StokesSolution& solution) {
  const auto for_each_reaction = [&](const auto& visit) {
    for (Eigen::Index next = 0; const Constraint* constraint : constraints_) {
      Vectors& reactions = constraint->reactions();
      visit(reactions,
            forces_.middleCols(std::exchange(next, next + reactions.cols()), reactions.cols()));
    }
  };
  forces_.setZero();
  linear_ = problem.linear_part();
  if (!linear_ && !bodies_.empty()) {
    move_bodies(problem);
  }
  if (!linear_) {
    for_each_reaction([](Vectors& reactions, auto own) { own = reactions; });
    push(forces_, problem.force);
  }
  solver_.solve(problem, solution);
  if (std::exchange(middle_, false)) {  // it only advects, and keeps the last forces
    return;
  }
  resistance_->prepare(problem.inertia, problem.viscosity);
  if (!linear_ && !bodies_.empty()) {
    weigh_bodies();
  }
  find_slip(solution.velocity, forces_, slip_);
  for (MovingBody& body : bodies_) {
    body.speeds = body.mobility * body.gather(loads_);
    if (!linear_) {
      body.speeds += body.motion.given +
                     body.mobility * (body.motion.push - body.motion.impedance * body.motion.given);
    }
    body.add(-body.speeds, slip_);
  }
  if (iterate(problem)) {
    forces_ += change_;
    push(change_, problem.force);
    solver_.solve(problem, solution);
  }
  for (MovingBody& body : bodies_) {
    body.speeds += body.correction - body.mobility * body.gather(forces_);
    if (!linear_) {
      body.constraint->speeds() = body.speeds;
    }
  }
  if (!linear_) {
    for_each_reaction([](Vectors& reactions, auto own) { reactions = own; });
  }
}

}  // namespace CHYLE_SPACE
