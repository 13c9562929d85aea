#include "basis.hpp"
#include "port_laws.hpp"
#include "projections.hpp"

namespace chyle {
namespace {

/// Solves (a - b L) x = f for the fields at one location.
class Helmholtz {
public:
  Helmholtz(const Grid& grid, Location location)
      : x_{grid.x, false},
        y_{grid.y, location == Location::y_face},
        values_(static_cast<std::size_t>(x_.size()) * y_.size()),
        forward_(plan(x_.forward(), y_.forward())),
        inverse_(plan(x_.inverse(), y_.inverse())) {
    for_each_node([&](int i, int j, double&) {
      eigenvalues_.push_back(x_.eigenvalue(i) + y_.eigenvalue(j));
    });
  }

  /// In place. With a = 0, x has zero mean.
  void solve(double a, double b, Field& field) {
    for_each_node([&](int i, int j, double& value) { value = field(i, j); });
    fftw_execute(forward_.get());
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const double factor = (a + b * eigenvalues_[k]) * x_.round_trip() * y_.round_trip();
      values_[k] = factor == 0 ? 0 : values_[k] / factor;
    }
    fftw_execute(inverse_.get());
    for_each_node([&](int i, int j, double& value) { field.set(i, j, value); });
  }

private:
  fftw_plan plan(fftw_r2r_kind along_x, fftw_r2r_kind along_y) {
    return fftw_plan_r2r_2d(x_.size(), y_.size(), values_.data(), values_.data(), along_x, along_y,
                            FFTW_ESTIMATE);
  }

  template <class Body>
  void for_each_node(Body body) {
    double* value = values_.data();
    for (int i = 0; i < x_.axis.cells; ++i) {
      for (int j = y_.first(); j < y_.axis.cells; ++j) {
        body(i, j, *value++);
      }
    }
  }

  Basis x_;
  Basis y_;
  Aligned<double> values_;
  std::vector<double> eigenvalues_;
  Plan<double> forward_;
  Plan<double> inverse_;
};

class PlainProjection final : public FluidSolver {
public:
  explicit PlainProjection(Model& model)
      : grid_(model.grid.with(Precision::full)),
        team_(model.team),
        centres_(grid_, Location::centre),
        x_faces_(grid_, Location::x_face),
        y_faces_(grid_, Location::y_face),
        ports_(model, [&](Field& field) { centres_.solve(0, -1, field); }),
        pressure_(grid_, Location::centre) {}

  void solve(const StokesProblem& problem, const StokesSolution& solution) override {
    const VectorField& force = problem.force;
    VectorField& velocity = solution.velocity;
    problem.force.fill_ghosts(team_);
    for_each_cell(grid_, [&](int i, int j) { pressure_.set(i, j, divergence(force, i, j)); });
    for (int port = 0; port < ports_.size(); ++port) {
      solution.flows[port] = integrate(ports_.potentials[port], pressure_);
    }
    ports_.solve(problem, solution.flows);
    centres_.solve(0, -1, pressure_);
    ports_.add_pressure(problem, solution.flows, pressure_);
    pressure_.fill_ghosts();

    for_each_cell(grid_, [&](int i, int j) {
      const double p = pressure_(i, j);
      velocity.x.set(i, j, force.x(i, j) - (p - pressure_(i - 1, j)) / grid_.x.spacing);
      velocity.y.set(i, j, force.y(i, j) - (p - pressure_(i, j - 1)) / grid_.y.spacing);
      if (solution.pressure != nullptr) {
        solution.pressure->set(i, j, p);
      }
    });
    x_faces_.solve(problem.inertia, problem.viscosity, velocity.x);
    y_faces_.solve(problem.inertia, problem.viscosity, velocity.y);
    velocity.fill_ghosts(team_);
  }

private:
  Grid grid_;
  Team& team_;
  Helmholtz centres_;
  Helmholtz x_faces_;
  Helmholtz y_faces_;
  PortLaws ports_;
  Field pressure_;
};

}  // namespace

std::unique_ptr<FluidSolver> plain_projection(Model& model) {
  return std::make_unique<PlainProjection>(model);
}

}  // namespace chyle
