#pragma once

#include <Eigen/LU>
#include <chyle/lu_solve.hpp>
#include <chyle/model.hpp>

namespace chyle {

/// The ports, and then the pressure edges. Each has an amount, its flow or its pressure, and a
/// reading, its pressure or its outflow. They obey amount = given + gain * reading.
class OpeningLaws {
public:
  explicit OpeningLaws(const Model& model) : ports_(model.ports) {
    std::ranges::copy_if(box_sides, std::back_inserter(edges),
                         [&](BoxSide side) { return model.grid.edge(side) == Edge::pressure; });
    const int count = ports() + static_cast<int>(edges.size());
    amounts = changes = readings = given_ = gains_ = known_ = Eigen::VectorXd::Zero(count);
    influence = laws_ = Eigen::MatrixXd::Zero(count, count);
    factors_ = Eigen::PartialPivLU<Eigen::MatrixXd>(count);
  }

  [[nodiscard]] int size() const { return static_cast<int>(amounts.size()); }
  [[nodiscard]] int ports() const { return static_cast<int>(ports_.size()); }
  /// Whether its amount depends on the flow.
  [[nodiscard]] bool yields(int opening) const { return gains_[opening] != 0; }
  [[nodiscard]] bool any_yields() const { return !gains_.isZero(0); }

  /// Sets the amounts to first guesses, which are right for those that do not yield.
  void start(const StokesProblem& problem) {
    for (int n = 0; n < size(); ++n) {
      const bool port = n < ports();
      given_[n] = port ? problem.supplies[n] : problem.pressure(edges[n - ports()]);
      gains_[n] = port ? -ports_[n].conductance : problem.resistance(edges[n - ports()]);
      amounts[n] = port && yields(n) ? 0 : given_[n];
    }
    changes.setZero();
  }

  /// Corrects the amounts, from their `readings` and from the `influence` of those that yield.
  void settle() {
    for (int n = 0; n < size(); ++n) {
      known_[n] = given_[n] - amounts[n] + gains_[n] * readings[n];
      for (int other = 0; other < size(); ++other) {
        laws_(n, other) =
            (n == other ? 1 : 0) - (yields(other) ? gains_[n] * influence(n, other) : 0);
      }
    }
    lu_solve(factors_.compute(laws_), known_, changes);
    for (int n = 0; n < size(); ++n) {
      amounts[n] += changes[n] = yields(n) ? changes[n] : 0;
    }
  }

  void report(const StokesSolution& solution) const {
    std::copy_n(amounts.data(), ports(), solution.flows.begin());
    for (int n = ports(); n < size() && solution.edge_pressures != nullptr; ++n) {
      (*solution.edge_pressures)[edges[n - ports()].index()] = amounts[n];
    }
  }

  std::vector<BoxSide> edges;
  Eigen::VectorXd amounts;
  Eigen::VectorXd changes;  ///< That settle() made.
  Eigen::VectorXd readings;
  Eigen::MatrixXd influence;  ///< On each reading, of each amount.

private:
  const std::vector<OpenPort>& ports_;
  Eigen::VectorXd given_;
  Eigen::VectorXd gains_;
  Eigen::VectorXd known_;
  Eigen::MatrixXd laws_;
  Eigen::PartialPivLU<Eigen::MatrixXd> factors_;
};

}  // namespace chyle
