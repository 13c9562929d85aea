#include "held_fluid.hpp"

#include <chyle/sensors.hpp>
#include <utility>

namespace chyle {
namespace {

/// Of a marker's own mobility. Some patterns of force move no fluid, such as a uniform pressure
/// inside a closed curve, and without some compliance they would be as large as rounding made them.
constexpr double least_compliance = 1e-4;
/// Markers that move need more, since those patterns change with their places among the cells.
constexpr double least_moving_compliance = 1e-2;

/// Of the slip that the last solve's forces leave, which is itself of the order of the step.
constexpr double tolerance = 2e-2;
/// For the linear part, on whose symmetry an implicit stepper relies.
constexpr double linear_tolerance = 1e-4;
/// A predicted slip stands unless what it leaves is this share of the force, as after a sudden
/// start.
constexpr double predicted_tolerance = 0.2;
/// The predictor is stable while the true mobility is under 4/3 of the factorised one.
constexpr double most_staleness = 0.15;
constexpr int most_iterations = 200;
/// With no more markers than this, their mobility is measured at once.
constexpr int few_markers = 400;

bool is_still(const Constraint* constraint) { return constraint->moving() == nullptr; }

/// The unknowns of all still markers, and then of each moving body's.
std::vector<int> groups_of(const std::vector<const Constraint*>& constraints) {
  std::vector<int> groups{0};
  for (const Constraint* constraint : constraints) {
    (is_still(constraint) ? groups.front() : groups.emplace_back()) +=
        2 * static_cast<int>(constraint->markers().size());
  }
  return groups;
}

/// sum += part, on all faces of the box.
void add_field(const Field& part, Field& sum) {
  const Grid& grid = sum.grid();
  in_precision(grid.precision, [&]<class Real>(Real) {
    for (int i = 0; i <= grid.x.cells; ++i) {
      Eigen::Map<Eigen::ArrayX<Real>>(sum.view<Real>().column(i), grid.y.cells + 1) +=
          Eigen::Map<const Eigen::ArrayX<Real>>(part.view<Real>().column(i), grid.y.cells + 1);
    }
  });
}

}  // namespace

std::unique_ptr<HeldFluid> HeldFluid::of(Model& model, FluidSolver& solver) {
  std::vector<const Constraint*> constraints = constraints_of(model);
  std::ranges::stable_partition(constraints, is_still);
  int markers = 0;
  for (const Constraint* constraint : constraints) {
    markers += static_cast<int>(constraint->markers().size());
  }
  return constraints.empty()
             ? nullptr
             : std::make_unique<HeldFluid>(model, solver, std::move(constraints), markers);
}

HeldFluid::HeldFluid(Model& model, FluidSolver& solver, std::vector<const Constraint*> constraints,
                     int markers)
    : model_(model),
      solver_(solver),
      constraints_(std::move(constraints)),
      still_markers_(groups_of(constraints_).front() / 2),
      bodies_(model, constraints_, markers),
      markers_(model.only(Kind::coupling).as<Coupling>().make_markers(markers)),
      rows_(2, markers),
      density_(model.grid),
      response_(model.grid),
      no_supplies_(model.ports.size()),
      flows_(model.ports.size()),
      inertia_(model.state.numbers("time.mobility", 3)[0]),
      viscosity_(model.state.numbers("time.mobility", 3)[1]),
      spent_solves_(model.state.numbers("time.mobility", 3)[2]),
      mobility_(groups_of(constraints_)),
      factors_{BlockFactors(groups_of(constraints_))},
      other_factors_{BlockFactors(groups_of(constraints_))},
      forces_(Unknowns::Zero(2L * markers + 3L * bodies_.size())),
      slip_(forces_),
      correction_(forces_),
      direction_(forces_),
      product_(forces_),
      change_(forces_),
      turned_(forces_),
      resisted_(forces_),
      outer_(model) {
  for (int next = 0; const Constraint* constraint : constraints_) {
    held_.insert(held_.end(), constraint->held().begin(), constraint->held().end());
    for (const auto& [at, compliance] : constraint->markers()) {
      rows_.col(next++) = at;
      compliances_.push_back(compliance);
    }
  }
  if (markers > few_markers && !model.grid.axisymmetric) {
    std::vector<Constraint::Marker> all;
    std::vector<int> body_of;
    for (const Constraint* constraint : constraints_) {
      body_of.insert(body_of.end(), constraint->markers().size(),
                     is_still(constraint) ? -1 : static_cast<int>(all.size()));
      all.insert(all.end(), constraint->markers().begin(), constraint->markers().end());
    }
    modelled_.emplace(model, std::move(all), body_of);
  }
  taken_.resize(held_.size());
  first_places_ = places_ = rows_;
  markers_->place(rows_, markers);
  find_faces();
}

void HeldFluid::find_faces() {
  const Grid& grid = model_.grid;
  const auto list = [&](std::array<std::vector<Face>, 2>& faces, int below, int above) {
    for (const int axis : {0, 1}) {
      for (int i = -below; i < grid.x.cells + above; ++i) {
        for (int j = -below; j < grid.y.cells + above; ++j) {
          if (density_[axis](i, j) != 0) {
            faces[axis].push_back({i, j});
          }
        }
      }
    }
  };
  for (int k = 0; k < rows_.cols(); ++k) {
    rows_.col(k).setConstant(2 + std::sin(k));  // uneven, so that no face's shares cancel
  }
  markers_->spread(rows_, density_);
  list(touched_, Grid::ghosts, Grid::ghosts);
  density_.fold_ghosts(model_.team);
  list(touched_, Grid::ghosts, Grid::ghosts);
  list(pushed_, 0, 1);
  density_.clear();
}

void HeldFluid::take_out(Vectors& forces) {
  bodies_.take_loads(forces);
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
  bodies_.move_points(velocities, std::exchange(linear_, false) ? &forces_ : nullptr);
}

void HeldFluid::spread(const Unknowns& forces) {
  for (int k = 0; k < rows_.cols(); ++k) {
    rows_.col(k) = forces.segment<2>(2L * k);
  }
  markers_->spread(rows_, density_);
  density_.fold_ghosts(model_.team);
}

/// Adds the markers' forces to a density that is folded already.
void HeldFluid::push(const Unknowns& forces, VectorField& density) {
  spread(forces);
  if (bodies_.size() > 0) {
    add_field(density_.x, density.x);
    add_field(density_.y, density.y);
    density_.clear();
    return;
  }
  for (const int axis : {0, 1}) {
    Field& own = density_[axis];
    for (const auto [i, j] : pushed_[axis]) {
      density[axis].add(i, j, own(i, j));
    }
    for (const auto [i, j] : touched_[axis]) {
      own.set(i, j, 0);
    }
  }
}

void HeldFluid::interpolate(const VectorField& velocity, Unknowns& velocities) {
  markers_->interpolate(velocity, rows_);
  for (int k = 0; k < rows_.cols(); ++k) {
    velocities.segment<2>(2L * k) = rows_.col(k);
  }
  velocities.tail(3L * bodies_.size()).setZero();
}

/// velocities = mobility * forces
void HeldFluid::respond(FluidSolver& solver, double inertia, double viscosity,
                        std::span<const EdgeValues> edges, const Unknowns& forces,
                        Unknowns& velocities) {
  spread(forces);
  solver.solve({inertia, viscosity, density_, no_supplies_, false, edges},
               {response_, flows_, nullptr});
  density_.clear();
  interpolate(response_, velocities);
}

void HeldFluid::measure() {
  measured_ = {inertia_, viscosity_};
  // A network's slopes change from step to step, so a resumed run could not measure the same.
  auto& unlinked = model_.only(Kind::fluid).as<FluidSolver>();
  // A force that moves the fluid at about 1 m/s keeps single precision far from its limits.
  const double force = (inertia_ * model_.grid.cell_area() + viscosity_) * model_.grid.depth;
  double sum = 0;
  const int markers = static_cast<int>(rows_.cols());
  markers_->place(first_places_, markers);
  for (int row = 0; row < 2 * markers; ++row) {
    direction_.setZero();
    direction_[row] = force;
    respond(unlinked, inertia_, viscosity_, {}, direction_, product_);
    product_ /= force;
    mobility_.set_row(row, product_);
    sum += product_[row];
  }
  markers_->place(places_, markers);
  // Markers that lie on a wall have no mobility, and any compliance will do for them.
  own_ = std::max(sum / (2 * markers), 1e-3 / force);
  factors_.scale = other_factors_.scale = 0;
}

Eigen::Matrix2d HeldFluid::compliance_of(int marker, double scale) const {
  const double least = marker < still_markers_ ? least_compliance : least_moving_compliance;
  return compliances_[marker] + least * own_ * scale * Eigen::Matrix2d::Identity();
}

/// With the bodies' terms, it is all that the equations have beside the mobility.
void HeldFluid::add_compliance(const Unknowns& forces, Unknowns& velocities) {
  turned_ = forces;
  bodies_.turn(turned_, -1);
  for (int k = 0; k < rows_.cols(); ++k) {
    turned_.segment<2>(2L * k) =
        compliance_of(k, factors_.scale) * Vector(turned_.segment<2>(2L * k));
  }
  bodies_.turn(turned_, 1);
  velocities.head(rows_.size()) += turned_.head(rows_.size());
  bodies_.add_terms(forces, velocities);
}

/// Turns the markers' velocities into the forces that the factors say would make them.
void HeldFluid::resist(Unknowns& velocities) {
  bodies_.turn(velocities, -1);
  if (is_modelled()) {
    resisted_ = velocities;
    modelled_->resist(Eigen::Matrix2Xd::Map(resisted_.data(), 2, rows_.cols()),
                      Eigen::Matrix2Xd::Map(velocities.data(), 2, rows_.cols()));
  } else {
    factors_.blocks.solve(velocities);
  }
  bodies_.turn(velocities, 1);
}

void HeldFluid::factorise(Factors& factors, double scale) const {
  factors.scale = scale;
  factors.blocks.set(scale, mobility_);
  for (int k = 0; k < rows_.cols(); ++k) {
    factors.blocks.add(2 * k, compliance_of(k, scale));
  }
  factors.blocks.factorise(least_compliance * own_ * scale / 2);
}

/// The mobility's shape depends on the inertia over the viscosity. This is how far that has moved.
double HeldFluid::staleness(const StokesProblem& problem) const {
  return std::abs(std::log(problem.inertia * viscosity_ / (problem.viscosity * inertia_)));
}

void HeldFluid::prepare(const StokesProblem& problem) {
  const bool paid_for = spent_solves_ > static_cast<double>(forces_.size());
  if (is_modelled() && (!paid_for || problem.linear_part())) {
    modelled_->prepare(problem.inertia, problem.viscosity);
    own_ = modelled_->own();
    factors_.scale = 1;
    measured_ = {};
  } else {
    use_measured(problem);
  }
  bodies_.prepare([&](Unknowns& velocities) { resist(velocities); });
}

void HeldFluid::use_measured(const StokesProblem& problem) {
  const bool paid_for = spent_solves_ > static_cast<double>(forces_.size());
  if (inertia_ == 0 || (!problem.linear_part() && paid_for && staleness(problem) > 1e-9)) {
    inertia_ = problem.inertia;
    viscosity_ = problem.viscosity;
    spent_solves_ = 0;
  }
  if (measured_ != std::array{inertia_, viscosity_}) {
    measure();
  }
  const double wavenumber_squared = 0.5 / model_.grid.cell_area();  // typical of a kernel
  const double wanted = (inertia_ + viscosity_ * wavenumber_squared) /
                        (problem.inertia + problem.viscosity * wavenumber_squared);
  // On a ladder, the factors depend on no history. It is coarse where they are costly.
  const double rungs = forces_.size() <= 512 ? 64 : 4;
  const double scale = std::exp2(std::round(rungs * std::log2(wanted)) / rungs);
  if (factors_.scale != scale) {
    std::swap(factors_, other_factors_);
  }
  if (factors_.scale != scale) {
    factorise(factors_, scale);
  }
}

/// Sets the force that would remove the slip, and returns the power of the two.
double HeldFluid::precondition() {
  correction_ = -slip_;
  resist(correction_);
  bodies_.correct(slip_, correction_);
  return std::abs(correction_.dot(slip_));
}

double HeldFluid::find_slip(const VectorField& velocity, bool whole) {
  interpolate(velocity, slip_);
  add_compliance(forces_, slip_);
  bodies_.add_pushes(whole, slip_);
  return precondition();
}

/// Conjugate gradients for the change in the forces.
void HeldFluid::iterate(const StokesProblem& problem, double power, double goal) {
  change_.setZero();
  direction_ = correction_;
  for (int iteration = 0; iteration < most_iterations && power > goal; ++iteration) {
    respond(solver_, problem.inertia, problem.viscosity, problem.edges, direction_, product_);
    add_compliance(direction_, product_);
    const double length = power / direction_.dot(product_);
    change_ += length * direction_;
    slip_ += length * product_;
    const double previous = std::exchange(power, precondition());
    direction_ = correction_ + power / previous * direction_;
    spent_solves_ += 1;
  }
}

void HeldFluid::solve(const StokesProblem& problem, const StokesSolution& solution) {
  const bool whole =
      !problem.linear_part();  // else it is the linear part, which starts from no force
  const auto for_each_reaction = [&](const auto& visit) {
    for (int next = 0; const Constraint* constraint : constraints_) {
      for (auto reaction : constraint->reactions().colwise()) {
        visit(reaction, forces_.segment<2>(2L * next++));
      }
    }
  };
  const auto solve_with = [&](const Unknowns& more) {
    forces_ += more;
    push(more, problem.force);
    solver_.solve(problem, solution);
    return find_slip(solution.velocity, whole);
  };
  linear_ = !whole;
  // A step that blew up has left NaN even where the kernels' weights are zero.
  if (!slip_.allFinite()) {
    density_.clear();
  }
  const Stage stage =
      std::exchange(stage_, stage_ == Stage::middle ? Stage::predicted : Stage::plain);
  forces_.setZero();
  if (whole && bodies_.size() > 0) {
    const Fluid& fluid = model_.fluid;
    bodies_.move({length_, fluid.density / problem.inertia, problem.viscosity / fluid.viscosity},
                 places_);
    markers_->place(places_, static_cast<int>(places_.cols()));
    bodies_.guess_speeds(forces_);
  }
  if (whole) {
    for_each_reaction([](auto reaction, auto force) { force = reaction; });
    push(forces_, problem.force);
  }
  if (stage == Stage::middle) {
    interpolate(model_.state.velocity, change_);
    solver_.solve(problem, solution);
    interpolate(solution.velocity, product_);
    slip_ = 2 * product_ - change_;
    return;
  }

  prepare(problem);
  const auto effort = [&] {
    return own_ * factors_.scale * forces_.head(rows_.size()).squaredNorm();
  };
  const bool predicted = stage == Stage::predicted && !is_modelled() && bodies_.size() == 0 &&
                         forces_.size() <= BlockFactors::most_rows;
  const bool trusted = predicted && staleness(problem) < most_staleness;
  spent_solves_ += predicted && !trusted ? 1 : 0;
  double first = 0;
  if (trusted) {
    add_compliance(forces_, slip_);
    precondition();
    first = solve_with(correction_);
  } else {
    solver_.solve(problem, {solution.velocity, solution.flows, nullptr});
    first = find_slip(solution.velocity, whole);
  }
  if (!trusted || first > std::pow(predicted_tolerance, 2) * effort()) {
    const double rounding = model_.grid.precision == Precision::single ? 1e-7 : 1e-16;
    const double goal =
        std::pow(whole ? tolerance : linear_tolerance, 2) * first + rounding * effort();
    if (const double power = solve_with(correction_); power > goal) {
      iterate(problem, power, goal);
      solve_with(change_);
      spent_solves_ += 1;
    }
  }
  if (whole) {
    for_each_reaction([](auto reaction, auto force) { reaction = force; });
    bodies_.store_speeds(forces_);
  }
}

}  // namespace chyle
