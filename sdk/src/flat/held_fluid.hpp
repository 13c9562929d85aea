#pragma once

#include <chyle/model.hpp>

#include "../numerics/marker_resistance.hpp"
#include "block_factors.hpp"
#include "moving_bodies.hpp"
#include "outer_fluid.hpp"

namespace chyle {

/// The fluid's solve under the model's Constraints. It finds the markers' forces f for which
///
///     u = solve(force + spread(f)),      interpolate(u) = -compliance f
///
/// The Schur complement, or mobility, interpolate * solve * spread, is measured with one solve for
/// each unknown, so it suits any solver, kernel and edges. A solve then takes two of the fluid's:
/// one finds the slip, and one has the force that removes it. Once the step has changed, the
/// mobility preconditions conjugate gradients, until they have cost as much as measuring it again.
/// A body that moves takes along the mobility that it had at its start, which then preconditions
/// likewise. With many markers, MarkerResistance preconditions until that has cost as much as
/// measuring would.
class HeldFluid final : public FluidSolver {
public:
  /// Null if the model has no Constraint.
  [[nodiscard]] static std::unique_ptr<HeldFluid> of(Model& model, FluidSolver& solver);

  HeldFluid(Model& model, FluidSolver& solver, std::vector<const Constraint*> constraints,
            int markers);

  /// Adds the markers' forces to the problem's.
  void solve(const StokesProblem& problem, const StokesSolution& solution) override;

  /// The next solve is Dynamics::solve_to_middle()'s. It keeps the last forces, and its slip
  /// predicts that of the solve after it, which then needs only one of the fluid's too.
  void expect_middle() { stage_ = Stage::middle; }

  /// The next solve ends this many seconds after the state's time.
  void expect_length(double length) { length_ = length; }

  /// Takes the held points' forces, and leaves zeros. put_back() undoes that.
  void take_out(Vectors& forces);
  void put_back(Vectors& forces) const;

  /// Sets the held points' velocities, as the last solve found them.
  void move_points(Vectors& velocities);

  [[nodiscard]] double outer_mean(const Field& field) { return outer_.mean(field); }

private:
  using Unknowns = Eigen::VectorXd;  ///< Each marker's x and y; then see MovingBodies.

  enum class Stage : std::uint8_t { plain, middle, predicted };

  struct Face {
    int i;
    int j;
  };

  /// The factors of the whole system, for a mobility that is `scale` times the measured one.
  struct Factors {
    BlockFactors blocks;
    double scale = 0;
  };

  void find_faces();
  void prepare(const StokesProblem& problem);
  [[nodiscard]] bool is_modelled() const { return modelled_ && inertia_ == 0; }
  [[nodiscard]] double staleness(const StokesProblem& problem) const;
  void use_measured(const StokesProblem& problem);
  void measure();
  void factorise(Factors& factors, double scale) const;
  [[nodiscard]] Eigen::Matrix2d compliance_of(int marker, double scale) const;
  void add_compliance(const Unknowns& forces, Unknowns& velocities);
  void resist(Unknowns& velocities);
  void spread(const Unknowns& forces);
  void push(const Unknowns& forces, VectorField& density);
  void interpolate(const VectorField& velocity, Unknowns& velocities);
  void respond(FluidSolver& solver, double inertia, double viscosity,
               std::span<const EdgeValues> edges, const Unknowns& forces, Unknowns& velocities);
  double find_slip(const VectorField& velocity, bool whole);
  double precondition();
  void iterate(const StokesProblem& problem, double power, double goal);

  Model& model_;
  FluidSolver& solver_;
  std::vector<const Constraint*> constraints_;
  std::vector<int> held_;
  std::vector<Vector> taken_;
  std::vector<Eigen::Matrix2d> compliances_;
  int still_markers_ = 0;  ///< They come first.
  MovingBodies bodies_;
  Vectors first_places_;
  Vectors places_;
  std::unique_ptr<Markers> markers_;
  Vectors rows_;  ///< On their way to or from the markers.
  /// For x and for y: the faces that the markers' forces reach once the ghosts are folded, and
  /// those that they reach at all.
  std::array<std::vector<Face>, 2> pushed_;
  std::array<std::vector<Face>, 2> touched_;
  VectorField density_;  ///< Zero between uses.
  VectorField response_;
  std::vector<double> no_supplies_;
  std::vector<double> flows_;

  /// The inertia and the viscosity at which the mobility is measured, and the solves spent since on
  /// iterating. They affect the result, and so are state.
  double& inertia_;
  double& viscosity_;
  double& spent_solves_;
  std::array<double, 2> measured_{};          ///< This differs from the state after a roll-back.
  std::optional<MarkerResistance> modelled_;  ///< Only with many markers.
  BlockFactors mobility_;
  double own_ = 0;         ///< m/(N s): the mean of its diagonal.
  Factors factors_;        ///< For the present solve.
  Factors other_factors_;  ///< A step may have two kinds of solve.

  Stage stage_ = Stage::plain;
  double length_ = 0;
  bool linear_ = false;  ///< From a solve of the linear part until its velocities are asked for.
  Unknowns forces_;
  Unknowns slip_;
  Unknowns correction_;
  Unknowns direction_;
  Unknowns product_;
  Unknowns change_;
  Unknowns turned_;
  Unknowns resisted_;
  OuterFluid outer_;
};

}  // namespace chyle
