#include <Eigen/LU>
#include <chyle/plugin.hpp>

#include "faces.hpp"

namespace {

using chyle::Cholesky;
using chyle::SparseMatrix;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr std::int64_t most_cells = 1 << 22;  // beyond it, the factor outgrows its 32-bit indices

SparseMatrix inner_products(const SparseMatrix& a, const SparseMatrix& b) {
  return SparseMatrix(a.transpose()) * b;
}

/// G^T G, with one cell tied to zero. That changes no solution whose right side sums to zero.
Cholesky poisson_solver(const SparseMatrix& gradient) {
  SparseMatrix matrix = inner_products(gradient, gradient);
  matrix.coeffRef(0, 0) *= 2;
  return {matrix, SparseMatrix(matrix.rows(), matrix.cols())};
}

/// Projects the momentum equation onto the flows without divergence, where the pressure drops out.
/// Unlike a split into viscous and pressure steps, this is exact at no-slip walls too.
///
/// Divided by the viscosity, the equation is A u + G p = f, with A = ratio - L. With the curl Z,
/// u = Z psi + sum of Q response, where Z^T A Z psi = Z^T f. A port's response is its flow for
/// Q = 1 and no force. As A is symmetric, the pressure at a port is response . (A u - f).
class SparseProjection final : public chyle::FluidSolver {
public:
  using Settings = chyle::NoSettings;

  SparseProjection(Settings /*none*/, chyle::Setup& setup)
      : grid_(small_enough(setup)),
        team_(setup.team()),
        faces_(grid_),
        gradient_(faces_.gradient()),
        diffusion_(faces_.diffusion()),
        curl_(faces_.curl()),
        sliding_(faces_.sliding()),
        stream_solver_(inner_products(curl_, diffusion_ * curl_), inner_products(curl_, curl_)),
        pressure_solver_(poisson_solver(gradient_)),
        pressure_factors_(pressure_solver_.make_factors()),
        force_(faces_.size()),
        velocity_(faces_.size()),
        stream_(curl_.cols()),
        pressure_(grid_.cells()) {
    pressure_solver_.factorise(0, pressure_factors_);
    const auto& ports = setup.model().ports;
    const auto count = static_cast<int>(ports.size());
    potential_flows_.resize(faces_.size(), count);
    conductances_.resize(count);
    drives_.resize(count);
    laws_.resize(count, count);
    for (int a = 0; a < count; ++a) {
      chyle::for_each_cell(grid_, [&](int i, int j) {
        pressure_[i * grid_.y.cells + j] = -ports[a].footprint(i, j) / grid_.depth;
      });
      pressure_solver_.solve(pressure_factors_, pressure_);
      potential_flows_.col(a) = gradient_ * pressure_;
      conductances_[a] = ports[a].conductance * grid_.depth * grid_.cell_area() * grid_.copies();
    }
    for (Operator& one : operators_) {
      one = {NAN, stream_solver_.make_factors(), potential_flows_, laws_};
    }
    flow_solver_ = Eigen::PartialPivLU<MatrixXd>(count);
  }

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    const Operator& current = operator_for(problem.inertia / problem.viscosity);
    faces_.gather(problem.force, force_);
    force_ = force_ * (1 / problem.viscosity) + (problem.sliding ? 1.0 : 0.0) * sliding_;

    solve_stream(current, force_);
    velocity_.noalias() = curl_ * stream_;
    if (drives_.size() > 0) {
      add_ports(current, problem, solution.flows);
    }
    faces_.scatter(velocity_, solution.velocity);
    solution.velocity.fill_ghosts(team_, problem.sliding);

    if (solution.pressure != nullptr) {
      force_ -= current.ratio * velocity_;
      force_.noalias() -= diffusion_ * velocity_;
      pressure_.noalias() = gradient_.transpose() * force_;
      pressure_solver_.solve(pressure_factors_, pressure_);
      const double mean = pressure_.mean();
      chyle::for_each_cell(grid_, [&](int i, int j) {
        solution.pressure->set(i, j, problem.viscosity * (pressure_[i * grid_.y.cells + j] - mean));
      });
    }
  }

private:
  /// All that depends on the step's length.
  struct Operator {
    double ratio = NAN;  ///< 1/m^2: inertia over viscosity.
    Cholesky::Factors factors;
    MatrixXd responses;
    MatrixXd impedance;  ///< responses^T A responses
  };

  static const chyle::Grid& small_enough(const chyle::Setup& setup) {
    if (setup.grid().cells() > most_cells) {
      setup.reject("type", "sparse_projection is limited to " + std::to_string(most_cells) +
                               " cells. Use a coarser grid, or fft_projection.");
    }
    return setup.grid();
  }

  void solve_stream(const Operator& current, const VectorXd& force) {
    stream_.noalias() = curl_.transpose() * force;
    stream_solver_.solve(current.factors, stream_);
  }

  /// The last two are kept, for steppers that solve two kinds of problem in a step.
  const Operator& operator_for(double ratio) {
    if (operators_[latest_].ratio != ratio) {
      latest_ = 1 - latest_;
    }
    Operator& current = operators_[latest_];
    if (current.ratio == ratio) {
      return current;
    }
    current.ratio = ratio;
    stream_solver_.factorise(ratio, current.factors);
    const auto apply = [&](const auto& flow) {
      force_ = ratio * flow;
      force_.noalias() += diffusion_ * flow;
    };
    for (int a = 0; a < drives_.size(); ++a) {
      apply(potential_flows_.col(a));
      solve_stream(current, force_);
      velocity_.noalias() = curl_ * stream_;
      current.responses.col(a) = potential_flows_.col(a) - velocity_;
      apply(current.responses.col(a));
      for (int b = 0; b <= a; ++b) {
        current.impedance(a, b) = current.impedance(b, a) = current.responses.col(b).dot(force_);
      }
    }
    return current;
  }

  void add_ports(const Operator& current, const chyle::StokesProblem& problem,
                 std::span<double> flows) {
    for (int a = 0; a < drives_.size(); ++a) {
      const double conductance = conductances_[a] * problem.viscosity;
      drives_[a] = problem.supplies[a] + conductance * current.responses.col(a).dot(force_);
      laws_.row(a) = conductance * current.impedance.row(a);
      laws_(a, a) += 1;
    }
    Eigen::Map<VectorXd>(flows.data(), drives_.size()) = flow_solver_.compute(laws_).solve(drives_);
    for (int a = 0; a < drives_.size(); ++a) {
      velocity_ += flows[a] * current.responses.col(a);
    }
  }

  chyle::Grid grid_;
  chyle::Team& team_;
  chyle::Faces faces_;
  SparseMatrix gradient_;
  SparseMatrix diffusion_;
  SparseMatrix curl_;
  VectorXd sliding_;
  Cholesky stream_solver_;
  Cholesky pressure_solver_;
  Cholesky::Factors pressure_factors_;
  MatrixXd potential_flows_;  ///< For each port, a flow with its divergence for Q = 1.
  VectorXd conductances_;     ///< Times the volume that a face stands for.
  std::array<Operator, 2> operators_;
  int latest_ = 0;

  VectorXd force_;
  VectorXd velocity_;
  VectorXd stream_;
  VectorXd pressure_;
  VectorXd drives_;
  MatrixXd laws_;
  Eigen::PartialPivLU<MatrixXd> flow_solver_;
};

/// The factors have about 11 n^1.25 entries between them, of 28 bytes with their copies.
double memory(const chyle::Grid& grid) {
  const auto cells = static_cast<double>(grid.cells());
  return 28 * 11 * std::pow(cells, 1.25) + 1000 * cells;
}

}  // namespace

CHYLE_PLUGIN(registry) {
  registry
      .add<SparseProjection>("sparse_projection",
                             "A direct solver for any edges: periodic, mirror or sliding wall.")
      .memory = memory;
}
