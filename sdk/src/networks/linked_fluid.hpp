#pragma once

#include "circuit_solver.hpp"

namespace CHYLE_SPACE {

/// The fluid's solve together with the networks that its ports and edges are linked to. The fluid
/// is linear in the links' pressures, so one more solve for each gives its admittance, which the
/// network's own iteration then takes whole. So no stiffness on either side limits the step.
class LinkedFluid final : public FluidSolver {
public:
  /// Null if the model has no link.
  [[nodiscard]] static std::unique_ptr<LinkedFluid> of(Model& model);

  explicit LinkedFluid(Model& model);

  /// The next solves end at this time.
  void expect_time(double time) { time_ = time; }

  /// A solve of the linear part must follow a whole one, whose slopes it takes.
  void solve(const StokesProblem& problem, const StokesSolution& solution) override;

private:
  /// To 1 Pa at each link.
  struct Responses {
    std::array<double, 2 + box_sides.size()>
        made_for{};  ///< The inertia, viscosity and resistances.
    std::vector<VectorField> velocities;
    Eigen::MatrixXd port_flows;
    Eigen::MatrixXd admittance;
  };

  void measure_responses(const StokesProblem& problem);
  void solve_at(const Eigen::VectorXd& pressures, const StokesProblem& problem,
                const StokesSolution& solution);
  void read_flows(const StokesSolution& solution, Eigen::Ref<Eigen::VectorXd> flows) const;

  Model& model_;
  FluidSolver& solver_;
  CircuitSolver& network_;
  const std::vector<Circuit::Link>& links_;
  double time_ = 0;
  Responses responses_;
  Responses other_responses_;  ///< A step may have two kinds of solve.
  std::vector<double> supplies_;
  std::vector<double> no_supplies_;
  std::vector<EdgeValues> edges_;
  std::vector<EdgeValues> still_edges_;
  VectorField no_force_;
  Eigen::VectorXd changes_;
  Eigen::VectorXd pressures_;
};

}  // namespace CHYLE_SPACE
