#include <chyle/lu_solve.hpp>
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

SparseMatrix weighted(const VectorXd& weights, SparseMatrix matrix) {
  for (int k = 0; k < matrix.nonZeros(); ++k) {
    matrix.valuePtr()[k] *= weights[matrix.innerIndexPtr()[k]];
  }
  return matrix;
}

/// G^T W G. If no edge sets the pressure, one cell is tied to zero. That changes no solution whose
/// right side sums to zero.
Cholesky poisson_solver(const chyle::Grid& grid, const VectorXd& weights,
                        const SparseMatrix& gradient) {
  SparseMatrix matrix = inner_products(gradient, weighted(weights, gradient));
  matrix.coeffRef(0, 0) *= grid.has(chyle::Edge::pressure) ? 1 : 2;
  return {matrix, SparseMatrix(matrix.rows(), matrix.cols())};
}

/// Projects the momentum equation onto the flows without divergence, where the pressure drops out.
/// Unlike a split into viscous and pressure steps, this is exact at no-slip walls too.
///
/// Divided by the viscosity and weighted by W, the equation is A u + W G p = f, with
/// A = W (ratio - L). With the curl Z, u = potential flow + Z psi + sum of unknown * response,
/// where Z^T A Z psi = Z^T (f - A potential flow). The potential flow carries what velocity edges
/// give. The unknowns are the ports' flows, and then the edges' pressures over the viscosity. As A
/// is symmetric, the pressure at a port is its response . (A u - f).
class SparseProjection final : public chyle::FluidSolver {
public:
  using Settings = chyle::NoSettings;

  SparseProjection(Settings /*none*/, chyle::Setup& setup)
      : grid_(small_enough(setup)),
        team_(setup.team()),
        ports_(setup.model().ports),
        faces_(grid_),
        weights_(faces_.weights()),
        gradient_(faces_.gradient()),
        diffusion_(faces_.diffusion()),
        curl_(faces_.curl()),
        stream_solver_(inner_products(curl_, diffusion_ * curl_),
                       inner_products(curl_, weighted(weights_, curl_))),
        pressure_solver_(poisson_solver(grid_, weights_, gradient_)),
        pressure_factors_(pressure_solver_.make_factors()),
        force_(faces_.size()),
        velocity_(faces_.size()),
        stream_(curl_.cols()),
        pressure_(grid_.cells()) {
    pressure_solver_.factorise(0, pressure_factors_);
    std::ranges::copy_if(chyle::box_sides, std::back_inserter(edges_), [&](chyle::BoxSide side) {
      return grid_.edge(side) == chyle::Edge::pressure;
    });
    const int count = ports() + static_cast<int>(edges_.size());
    causes_.resize(faces_.size(), count);
    for (int a = 0; a < ports(); ++a) {
      chyle::for_each_cell(grid_, [&](int i, int j) {
        pressure_[i * grid_.y.cells + j] =
            ports_[a].footprint(i, j) * weight_of_row(j) / grid_.depth;
      });
      set_potential_flow();
      causes_.col(a) = velocity_;
    }
    for (int a = ports(); a < count; ++a) {
      causes_.col(a) = faces_.push(edges_[a - ports()]);
    }
    drives_ = unknowns_ = VectorXd(count);
    laws_.resize(count, count);
    for (Operator& one : operators_) {
      one = {NAN, stream_solver_.make_factors(), causes_, laws_};
    }
    flow_solver_ = Eigen::PartialPivLU<MatrixXd>(count);
  }

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    const Operator& current = operator_for(problem.inertia / problem.viscosity);
    faces_.gather(problem.force, force_);
    force_.array() *= weights_.array() / problem.viscosity;
    faces_.add_pull(problem, force_);
    velocity_.setZero();
    if (!problem.linear_part() && grid_.has(chyle::Edge::velocity)) {
      faces_.set_inflows(problem, pressure_);
      set_potential_flow();
      add_operator(-1, current, velocity_, force_);
    }
    solve_stream(current, force_);
    change_.noalias() = curl_ * stream_;
    if (drives_.size() > 0) {
      add_openings(current, problem);
      std::copy_n(unknowns_.data(), ports(), solution.flows.begin());
    }
    velocity_ += change_;
    faces_.scatter(velocity_, solution.velocity);
    solution.velocity.fill_ghosts(team_, !problem.linear_part(), problem.edges);
    if (solution.pressure != nullptr) {
      write_pressure(current, problem, solution);
    }
  }

private:
  /// All that depends on the step's length.
  struct Operator {
    double ratio = NAN;  ///< 1/m^2: inertia over viscosity.
    Cholesky::Factors factors;
    MatrixXd responses;
    /// From the unknowns to each port's pressure over the viscosity, and each edge's outflow; for
    /// faces of unit volume.
    MatrixXd influence;
  };

  [[nodiscard]] int ports() const { return static_cast<int>(ports_.size()); }

  [[nodiscard]] double weight_of_row(int j) const {
    return grid_.weight(chyle::Location::centre, j);
  }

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
    for (int a = 0; a < drives_.size(); ++a) {
      auto response = current.responses.col(a);
      force_.setZero();
      response.setZero();
      if (a < ports()) {
        response = causes_.col(a);
        add_operator(-1, current, response, force_);
      } else {
        force_ = causes_.col(a);
      }
      solve_stream(current, force_);
      change_.noalias() = curl_ * stream_;
      response += change_;
      if (a < ports()) {
        force_.setZero();
        add_operator(1, current, response, force_);
      } else {
        force_ = -causes_.col(a);
      }
      for (int b = 0; b <= a; ++b) {
        current.influence(a, b) = current.influence(b, a) = current.responses.col(b).dot(force_);
      }
    }
    return current;
  }

  /// sum += sign A flow
  void add_operator(double sign, const Operator& current, const Eigen::Ref<const VectorXd>& flow,
                    VectorXd& sum) const {
    sum *= sign;
    sum += current.ratio * weights_.cwiseProduct(flow);
    sum.noalias() += diffusion_ * flow;
    sum *= sign;
  }

  /// Sets velocity_ to the gradient that has the weighted divergence in pressure_.
  void set_potential_flow() {
    pressure_ = -pressure_;
    pressure_solver_.solve(pressure_factors_, pressure_);
    velocity_.noalias() = gradient_ * pressure_;
  }

  /// Each law is: unknown = given + gain * reading.
  void add_openings(const Operator& current, const chyle::StokesProblem& problem) {
    const double volume = grid_.depth * grid_.cell_area() * grid_.copies();
    for (int a = 0; a < drives_.size(); ++a) {
      double gain = 0;
      if (a < ports()) {
        gain = -volume * ports_[a].conductance * problem.viscosity;
        drives_[a] = problem.supplies[a] - gain * current.responses.col(a).dot(force_);
      } else {
        const chyle::BoxSide side = edges_[a - ports()];
        gain = volume * problem.resistance(side) / problem.viscosity /
               (side.axis == 1 ? grid_.copies() : 1);
        drives_[a] = problem.pressure(side) / problem.viscosity -
                     gain * causes_.col(a).dot(velocity_ + change_);
      }
      laws_.row(a) = -gain * current.influence.row(a);
      laws_(a, a) += 1;
    }
    chyle::lu_solve(flow_solver_.compute(laws_), drives_, unknowns_);
    for (int a = 0; a < drives_.size(); ++a) {
      change_ += unknowns_[a] * current.responses.col(a);
    }
  }

  void write_pressure(const Operator& current, const chyle::StokesProblem& problem,
                      const chyle::StokesSolution& solution) {
    add_operator(-1, current, change_, force_);
    for (int a = ports(); a < drives_.size(); ++a) {
      force_ += unknowns_[a] * causes_.col(a);
      if (solution.edge_pressures != nullptr) {
        (*solution.edge_pressures)[edges_[a - ports()].index()] = problem.viscosity * unknowns_[a];
      }
    }
    pressure_.noalias() = gradient_.transpose() * force_;
    pressure_solver_.solve(pressure_factors_, pressure_);
    double mean = 0;
    if (edges_.empty()) {
      chyle::for_each_cell(grid_, [&](int i, int j) {
        mean += weight_of_row(j) * pressure_[i * grid_.y.cells + j];
      });
      mean /= static_cast<double>(grid_.cells()) * grid_.mean_weight();
    }
    chyle::for_each_cell(grid_, [&](int i, int j) {
      solution.pressure->set(i, j, problem.viscosity * (pressure_[i * grid_.y.cells + j] - mean));
    });
  }

  chyle::Grid grid_;
  chyle::Team& team_;
  const std::vector<chyle::OpenPort>& ports_;
  std::vector<chyle::BoxSide> edges_;  ///< The pressure edges.
  chyle::Faces faces_;
  VectorXd weights_;
  SparseMatrix gradient_;
  SparseMatrix diffusion_;
  SparseMatrix curl_;
  Cholesky stream_solver_;
  Cholesky pressure_solver_;
  Cholesky::Factors pressure_factors_;
  /// For each port, a flow with its divergence for Q = 1; for each edge, the force of a unit on it.
  MatrixXd causes_;
  std::array<Operator, 2> operators_;
  int latest_ = 0;

  VectorXd force_;
  VectorXd velocity_;
  VectorXd change_ = velocity_;  ///< What the velocity has beyond the potential flow.
  VectorXd stream_;
  VectorXd pressure_;
  VectorXd drives_;
  VectorXd unknowns_;
  MatrixXd laws_;
  Eigen::PartialPivLU<MatrixXd> flow_solver_;
};

/// The factors have about 11 n^1.25 entries between them, of up to 28 bytes with their indices.
double memory(const chyle::Grid& grid) {
  const auto cells = static_cast<double>(grid.cells());
  return 28 * 11 * std::pow(cells, 1.25) + 1000 * cells;
}

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Fluid solvers";
  chyle::Type& type = registry.add<SparseProjection>(
      "sparse_projection", "The reference solver for any edges, by sparse factors. It is slow.");
  type.memory = memory;
}
