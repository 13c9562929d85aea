#pragma once

#include <Eigen/LU>
#include <chyle/model.hpp>

#include "wall_friction.hpp"

namespace chyle {

/// Solves together all that the box without friction leaves unknown: the ports' flows, the
/// pressures on the edges, and the walls' friction.
///
/// Each port has a potential, with L potential = footprint / depth, whose gradient is its flow
/// field. The pressure is then p0 - sum of Q (inertia potential - viscosity footprint / depth),
/// where L p0 = div force. The friction is linear in the flows Q and the edges' pressures, and the
/// flow laws make a small system of those. The problem is symmetric, so what friction does to an
/// opening's pressure or outflow is its work on that opening's slip.
class Openings {
public:
  /// `poisson` replaces a field, in full precision, by the solution of L x = field.
  Openings(Model& model, bool tuned, const std::function<void(Field&)>& poisson);

  [[nodiscard]] int ports() const { return static_cast<int>(ports_.size()); }
  /// 1/m, with their ghosts filled.
  [[nodiscard]] const std::vector<Field>& potentials() const { return potentials_; }

  /// Readies it for a ratio of inertia to viscosity. `respond(forces, readings)` solves the box
  /// without friction, with a viscosity of 1, for those forces alone.
  template <class Respond>
  void prepare(double ratio, const Respond& respond) {
    if (ratio == ratio_) {
      return;
    }
    for (Eigen::VectorXd& line : forces_.friction) {
      line.setZero();
    }
    for (std::size_t n = 0; n < edges_.size(); ++n) {
      forces_.pressures = {};
      forces_.pressures[edges_[n].index()] = 1;
      respond(forces_, responses_[ports() + n].readings);
    }
    set_ratio(ratio);
  }

  /// For those of the box without friction, with the problem's force and its edges' flows.
  [[nodiscard]] EdgeReadings& readings() { return readings_; }

  /// `flows` comes holding integrate(potential, div force), and leaves holding Q.
  const EdgeForces& solve(const StokesProblem& problem, std::span<double> flows);

  /// Turns div force into L p0, by adding the edges' forces and flows.
  void add_divergence(const StokesProblem& problem, const EdgeForces& forces, Field& field) const;

  /// Turns p0 into the pressure.
  void add_pressure(const StokesProblem& problem, const EdgeForces& forces,
                    std::span<const double> flows, Field& pressure) const;

private:
  /// To a unit of an opening's unknown: a port's flow, or an edge's pressure over the viscosity.
  struct Response {
    EdgeReadings readings;  ///< Without friction.
    Lines friction;         ///< Over the viscosity.
  };

  [[nodiscard]] EdgeReadings readings_of(const Field& potential) const;
  void set_ratio(double ratio);
  void find_friction(const StokesProblem& problem);
  void find_unknowns(const StokesProblem& problem, std::span<const double> flows);
  [[nodiscard]] double work(const Lines& friction, const Lines& slip) const;
  /// Pa: p0 is taken from here, so that a high level costs no digits.
  [[nodiscard]] double level(const EdgeForces& forces) const {
    return edges_.empty() ? 0 : forces.pressures[edges_.front().index()];
  }

  Grid grid_;
  const std::vector<OpenPort>& ports_;
  Team& team_;
  std::vector<BoxSide> edges_;  ///< The pressure edges,
  std::vector<BoxSide> walls_;  ///< and the no-slip sides.
  std::optional<WallFriction> friction_;
  std::vector<Field> potentials_;
  std::vector<Response> responses_;  ///< The ports', and then the edges'.
  Eigen::MatrixXd inertial_;
  Eigen::MatrixXd viscous_;
  double ratio_ = NAN;
  /// From the unknowns to each port's pressure over the viscosity, and each edge's outflow.
  Eigen::MatrixXd influence_;
  Eigen::MatrixXd laws_;
  Eigen::PartialPivLU<Eigen::MatrixXd> factors_;
  Eigen::VectorXd known_;
  Eigen::VectorXd unknowns_;
  EdgeReadings readings_;
  EdgeForces forces_;
};

}  // namespace chyle
