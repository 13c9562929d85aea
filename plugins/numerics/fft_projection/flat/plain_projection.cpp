// The textbook method: a pressure solve and two viscous ones, by 2D transforms. With walls or
// pressure edges it runs twice: without their forces, and with them.

#include "openings.hpp"
#include "projections.hpp"
#include "radial_modes.hpp"

namespace chyle {
namespace {

/// FFTW's transform into a basis, and the one back.
std::array<fftw_r2r_kind, 2> kinds_of(const Basis& basis) {
  using Kinds = std::array<fftw_r2r_kind, 2>;
  if (basis.axis.periodic()) {
    return {FFTW_R2HC, FFTW_HC2R};
  }
  if (basis.on_faces == basis.mixed()) {
    const Kinds kinds =
        basis.odd(0) ? Kinds{FFTW_RODFT10, FFTW_RODFT01} : Kinds{FFTW_REDFT10, FFTW_REDFT01};
    return basis.mixed() ? Kinds{kinds[1], kinds[0]} : kinds;
  }
  const fftw_r2r_kind own_inverse = basis.mixed() ? (basis.odd(0) ? FFTW_RODFT11 : FFTW_REDFT11)
                                                  : (basis.odd(0) ? FFTW_RODFT00 : FFTW_REDFT00);
  return {own_inverse, own_inverse};
}

/// Solves (a - b L) x = f for the fields at one location, with no friction at any side.
class Helmholtz {
public:
  Helmholtz(const Grid& grid, Location location)
      : x_{grid.x, location == Location::x_face},
        y_(Basis::of(grid, 1, location == Location::y_face)),
        values_(static_cast<std::size_t>(x_.size()) * y_.size()),
        forward_(plan(0)),
        inverse_(plan(1)) {
    if (y_.radial) {
      radial_.emplace(y_);
    }
    for_each_node([&](int i, int j, double&) {
      const int mode = j - y_.first();
      eigenvalues_.push_back(x_.eigenvalue(i - x_.first()) +
                             (radial_ ? radial_->eigenvalues[mode] : y_.eigenvalue(mode)));
    });
  }

  /// In place. With a = 0 and no pressure edge, x has zero mean.
  void solve(double a, double b, Field& field) {
    const auto round_trip = [](const Axis& axis) { return (axis.periodic() ? 1 : 2) * axis.cells; };
    for_each_node([&](int i, int j, double& value) { value = field(i, j); });
    fftw_execute(forward_.get());
    if (radial_) {
      multiply_columns(radial_->projections);
    }
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const double factor =
          (a + b * eigenvalues_[k]) * round_trip(x_.axis) * (radial_ ? 1 : round_trip(y_.axis));
      values_[k] = factor == 0 ? 0 : values_[k] / factor;
    }
    if (radial_) {
      multiply_columns(radial_->shapes);
    }
    fftw_execute(inverse_.get());
    for_each_node([&](int i, int j, double& value) { field.set(i, j, value); });
  }

private:
  void multiply_columns(const Eigen::MatrixXd& matrix) {
    auto columns = Eigen::MatrixXd::Map(values_.data(), y_.size(), x_.size());
    for (auto column : columns.colwise()) {
      column_ = column;
      column = matrix.lazyProduct(column_);
    }
  }

  /// A round box is transformed along x alone.
  fftw_plan plan(int way) {
    if (const int length = x_.size(); y_.radial) {
      return fftw_plan_many_r2r(1, &length, y_.size(), values_.data(), nullptr, y_.size(), 1,
                                values_.data(), nullptr, y_.size(), 1, &kinds_of(x_)[way],
                                FFTW_ESTIMATE);
    }
    return fftw_plan_r2r_2d(x_.size(), y_.size(), values_.data(), values_.data(), kinds_of(x_)[way],
                            kinds_of(y_)[way], FFTW_ESTIMATE);
  }

  template <class Body>
  void for_each_node(Body body) {
    double* value = values_.data();
    for (int i = x_.first(); i < x_.end(); ++i) {
      for (int j = y_.first(); j < y_.end(); ++j) {
        body(i, j, *value++);
      }
    }
  }

  Basis x_;
  Basis y_;
  Aligned<double> values_;
  std::vector<double> eigenvalues_;
  std::optional<RadialModes> radial_;
  Eigen::VectorXd column_{y_.size()};
  Plan<double> forward_;
  Plan<double> inverse_;
};

class PlainProjection final : public FluidSolver {
public:
  explicit PlainProjection(Model& model)
      : grid_(model.grid.with(Precision::full)),
        team_(model.team),
        centres_(grid_, Location::centre),
        faces_{Helmholtz(grid_, Location::x_face), Helmholtz(grid_, Location::y_face)},
        openings_(model, false, [&](Field& field) { centres_.solve(0, -1, field); }),
        no_flows_(model.ports.size()) {}

  void solve(const StokesProblem& problem, const StokesSolution& solution) override {
    const double ratio = problem.inertia / problem.viscosity;
    openings_.prepare(ratio, [&](const EdgeForces& forces, EdgeReadings& readings) {
      project({ratio, 1, no_force_, no_flows_, false}, forces, no_flows_);
      read(readings);
    });
    problem.force.fill_ghosts(team_, false);
    if (needs_rim(grid_)) {
      project(problem, no_edge_forces_, no_flows_);
      read(openings_.readings());
    }
    set_divergence(problem.force);
    for (int port = 0; port < openings_.ports(); ++port) {
      solution.flows[port] = integrate(openings_.potentials()[port], pressure_);
    }
    const EdgeForces& forces = openings_.solve(problem, solution.flows);
    project(problem, forces, solution.flows);

    for_each_free_face(grid_, [&](int axis, int i, int j) {
      solution.velocity[axis].set(i, j, velocity_[axis](i, j));
    });
    solution.velocity.fill_ghosts(team_, !problem.linear_part(), problem.edges);
    if (solution.pressure != nullptr) {
      for_each_cell(grid_, [&](int i, int j) { solution.pressure->set(i, j, pressure_(i, j)); });
      if (solution.edge_pressures != nullptr) {
        *solution.edge_pressures = forces.pressures;
      }
    }
  }

private:
  void set_divergence(const VectorField& force) {
    for_each_cell(grid_, [&](int i, int j) { pressure_.set(i, j, divergence(force, i, j)); });
  }

  /// Solves the box without friction, for known forces of the edges and flows of the ports.
  void project(const StokesProblem& problem, const EdgeForces& forces,
               std::span<const double> flows) {
    set_divergence(problem.force);
    openings_.add_divergence(problem, forces, pressure_);
    centres_.solve(0, -1, pressure_);
    openings_.add_pressure(problem, forces, flows, pressure_);

    // To the viscous solves a velocity edge is shut, and its flow wells up in the cells beside it.
    pushing_ = pressure_;
    for (const BoxSide side : box_sides) {
      for (int k = 0; k < grid_.axis(side.along()).cells && problem.moves(side); ++k) {
        pushing_.add(side, 0, k,
                     -problem.viscosity * side.outward() * grid_.widening(side) *
                         problem.edges[side.index()].normal[k] / grid_.axis(side.axis).spacing);
      }
    }
    pushing_.fill_ghosts(forces.pressures);
    for_each_free_face(grid_, [&](int axis, int i, int j) {
      const double rise = pushing_(i, j) - pushing_(i - 1 + axis, j - axis);
      velocity_[axis].set(i, j, problem.force[axis](i, j) - rise / grid_.axis(axis).spacing);
    });
    for (const BoxSide side : box_sides) {
      const Eigen::VectorXd& friction = forces.friction[side.index()];
      for (int k = 0; k < friction.size(); ++k) {
        velocity_[side.along()].add(side, 0, k, friction[k]);
      }
    }
    faces_[0].solve(problem.inertia, problem.viscosity, velocity_.x);
    faces_[1].solve(problem.inertia, problem.viscosity, velocity_.y);
    velocity_.fill_ghosts(team_, false);
  }

  void read(EdgeReadings& readings) const {
    for (const BoxSide side : box_sides) {
      Eigen::VectorXd& slip = readings.slip[side.index()];
      for (int k = 0; k < slip.size(); ++k) {
        slip[k] = velocity_[side.along()](side, 0, k);
      }
      readings.outflows[side.index()] =
          outflow(velocity_, side) * (side.axis == 1 ? grid_.copies() : 1);
    }
  }

  Grid grid_;
  Team& team_;
  Helmholtz centres_;
  std::array<Helmholtz, 2> faces_;
  Openings openings_;
  std::vector<double> no_flows_;
  EdgeForces no_edge_forces_{make_lines(grid_)};
  VectorField no_force_{grid_};
  VectorField velocity_{grid_};
  Field pressure_{grid_, Location::centre};
  Field pushing_{grid_, Location::centre};
};

}  // namespace

std::unique_ptr<FluidSolver> plain_projection(Model& model) {
  return std::make_unique<PlainProjection>(model);
}

}  // namespace chyle
