#pragma once

#include "../numerics/marker_resistance.hpp"
#include "moving_body.hpp"
#include "outer_fluid.hpp"

namespace CHYLE_SPACE {

/// The fluid's solve under the model's Constraints. It finds the markers' forces f for which
///
///     u = solve(force + spread(f)),      interpolate(u) = -compliance f
///
/// by conjugate gradients from the last forces, with one of the fluid's solves in each iteration.
/// MarkerResistance preconditions them, so all costs are linear in the
/// markers. Its methods are those of the flat one, but a Constraint's markers
/// are its active points, in their order.
class HeldFluid final : public FluidSolver {
public:
  [[nodiscard]] static std::unique_ptr<HeldFluid> of(Model& model, FluidSolver& solver);

  HeldFluid(Model& model, FluidSolver& solver, std::vector<const Constraint*> constraints);

  void solve(const StokesProblem& problem, const StokesSolution& solution) override;

  void expect_middle() { middle_ = true; }
  void expect_length(double length) { length_ = length; }
  void take_out(Vectors& forces);
  void put_back(Vectors& forces) const;
  void move_points(Vectors& velocities);
  [[nodiscard]] double outer_mean(const Field& field) const { return outer_.mean(field); }

private:
  void move_bodies(const StokesProblem& problem);
  void weigh_bodies();
  double resist(Vectors& velocities, Vectors& forces) const;
  void spread(const Vectors& forces);
  void push(const Vectors& forces, VectorField& density);
  void find_slip(const VectorField& velocity, const Vectors& forces, Vectors& slip);
  [[nodiscard]] double precondition();
  [[nodiscard]] bool iterate(const StokesProblem& problem);

  Model& model_;
  FluidSolver& solver_;
  std::vector<const Constraint*> constraints_;
  std::vector<int> held_;
  std::vector<int> points_;  ///< Of the markers.
  Vectors rows_;             ///< For all points, on their way to or from the markers.
  std::vector<Vector> taken_;
  std::vector<Constraint::Marker> all_;
  std::unique_ptr<Markers> markers_;
  OuterFluid outer_{model_};
  std::optional<MarkerResistance> resistance_;
  bool middle_ = false;
  bool linear_ = false;  ///< From a solve of the linear part until its velocities are asked for.
  double length_ = 0;
  std::vector<MovingBody> bodies_;
  Vectors places_;  ///< Of all points.
  Vectors loads_;   ///< Of other laws, at the markers.
  Vectors work_;
  VectorField density_;
  VectorField response_;
  std::vector<double> no_supplies_;
  std::vector<double> flows_;
  Vectors forces_;
  Vectors slip_;
  Vectors correction_;
  Vectors direction_;
  Vectors product_;
  Vectors change_;
};

}  // namespace CHYLE_SPACE
