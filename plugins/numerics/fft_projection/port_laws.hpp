#pragma once

#include <Eigen/LU>
#include <chyle/model.hpp>

namespace chyle {

/// The ports' flow laws, solved together with the pressure.
///
/// Each port has a potential, with L potential = footprint / depth, whose gradient is its flow
/// field. The pressure is then p0 - sum of Q (inertia potential - viscosity footprint / depth),
/// where L p0 = div force. That is linear in the flows Q, which a small system gives.
class PortLaws {
public:
  /// `poisson` replaces a field, in full precision, by the solution of L x = field.
  template <class Poisson>
  PortLaws(Model& model, Poisson poisson)
      : ports_(model.ports),
        team_(model.team),
        depth_(model.grid.depth),
        factors_(size()),
        known_(size()) {
    for (const Port& port : ports_) {
      Field& potential = potentials.emplace_back(port.footprint);
      poisson(potential);
      for_each_cell(model.grid,
                    [&](int i, int j) { potential.set(i, j, potential(i, j) / depth_); });
      potential.fill_ghosts();
    }
    inertial_ = viscous_ = Eigen::MatrixXd(size(), size());
    for (int a = 0; a < size(); ++a) {
      for (int b = 0; b < size(); ++b) {
        const double conductance = ports_[a].conductance;
        inertial_(a, b) = conductance * integrate(ports_[a].footprint, potentials[b]);
        viscous_(a, b) = conductance * integrate(ports_[a].footprint, ports_[b].footprint) / depth_;
      }
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(ports_.size()); }

  /// `flows` comes holding integrate(potential, div force), and leaves holding Q.
  void solve(const StokesProblem& problem, std::span<double> flows) {
    if (size() == 0) {
      return;
    }
    for (int a = 0; a < size(); ++a) {
      known_[a] = problem.supplies[a] - ports_[a].conductance * depth_ * flows[a];
    }
    factors_.compute(Eigen::MatrixXd::Identity(size(), size()) - problem.inertia * inertial_ +
                     problem.viscosity * viscous_);
    Eigen::Map<Eigen::VectorXd>(flows.data(), size()) = factors_.solve(known_);
  }

  /// Turns p0 into the pressure.
  void add_pressure(const StokesProblem& problem, std::span<const double> flows,
                    Field& pressure) const {
    in_precision(pressure.grid().precision, [&]<class Real>(Real) {
      const auto p = pressure.view<Real>();
      for (int a = 0; a < size(); ++a) {
        const auto potential = potentials[a].view<double>();
        const auto footprint = ports_[a].footprint.view<double>();
        const double inertial = flows[a] * problem.inertia;
        const double viscous = flows[a] * problem.viscosity / depth_;
        const int rows = pressure.grid().y.cells;
        team_.split(pressure.grid().x.cells, [&](Range columns) {
          using Column = Eigen::Map<const Eigen::ArrayXd>;
          for (int i = columns.begin; i < columns.end; ++i) {
            Eigen::Map<Eigen::ArrayX<Real>>(p.column(i), rows) +=
                (viscous * Column(footprint.column(i), rows) -
                 inertial * Column(potential.column(i), rows))
                    .template cast<Real>();
          }
        });
      }
    });
  }

  std::vector<Field> potentials;  ///< 1/m, with their ghosts filled.

private:
  const std::vector<OpenPort>& ports_;
  Team& team_;
  double depth_;
  Eigen::MatrixXd inertial_;
  Eigen::MatrixXd viscous_;
  Eigen::PartialPivLU<Eigen::MatrixXd> factors_;
  Eigen::VectorXd known_;
};

}  // namespace chyle
