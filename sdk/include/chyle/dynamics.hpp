#pragma once

#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

class HeldFluid;
class LinkedFluid;

/// The operations from which a stepper is written. They call the model's components, and see to
/// ghosts, edges, mirror images and the profile. Until spread() has readied a force density, its
/// faces on pressure edges hold half their value, as they stand for half a cell.
class Dynamics {
public:
  explicit Dynamics(Setup& setup);

  /// Chooses the positions at which spread() and interpolate() work.
  void place(const Vectors& position);

  /// Sets the velocity of every point.
  void interpolate(const VectorField& velocity, Vectors& velocities);

  /// Whether the model has a PorousLaw.
  [[nodiscard]] bool porous() const { return !porous_.empty(); }

  /// Each point's mobility through the fluid, m/(N s), or none at all without a PorousLaw. They
  /// last until the next call.
  std::span<const Matrix> mobilities(const Vectors& position);

  /// Adds to the points' velocities what `forces` drive through porous walls, if there are any.
  void seep(const Vectors& position, const Vectors& forces, Vectors& velocities);

  /// result = position + length * velocities. `result` may be `position`.
  void move(const Vectors& position, double length, const Vectors& velocities, Vectors& result);

  /// The sum of all laws' forces, N, on the active points. It lasts until the next call.
  [[nodiscard]] Vectors& forces(const Vectors& position, double time);

  /// Sets force = inertia u + viscosity L u - density div(w w) + the sources' momentum at (w,
  /// time).
  void momentum(const VectorField& u, double inertia, double viscosity, const VectorField& w,
                double time, VectorField& force);

  /// Adds the sources' momentum alone.
  void add_sources(const VectorField& velocity, double time, VectorField& force);

  /// Adds point forces to a force density whose ghosts are zero, and readies it for solve().
  /// `forces` ends as it began.
  void spread(Vectors& forces, VectorField& force);

  /// Solves a StokesProblem from State::time to `time`, with the ports' supplies and the edges'
  /// velocities at `time`. Sets State::flows, and State::pressure if it is wanted. The edges'
  /// pressures are those of `lead` seconds earlier: half the step, for Crank-Nicolson.
  void solve(double inertia, double viscosity, double time, VectorField& force,
             VectorField& velocity, bool wants_pressure, double lead = 0);

  /// solve(), for backward Euler from State::velocity to the middle of a step that the next solve()
  /// crosses by Crank-Nicolson. It shows what that solve will ask of a Constraint, which saves
  /// work.
  void solve_to_middle(double inertia, double viscosity, double time, VectorField& force,
                       VectorField& velocity);

  /// Fills a velocity's ghosts, with the edges as they were in the last solve().
  void fill_ghosts(VectorField& velocity);

  /// The linear part of solve(): the change in velocity that a change in force makes.
  /// Returns the change in the flows.
  std::span<const double> solve_change(double inertia, double viscosity, VectorField& force,
                                       VectorField& change);

private:
  [[nodiscard]] FluidSolver& solver() const;
  void add_sources_in_full(const VectorField& velocity, double time, VectorField& force);

  Model& model_;
  Member& coupling_;
  Member& solver_;
  std::vector<Member*> laws_;
  std::vector<Member*> sources_;
  std::vector<const PorousLaw*> porous_;
  std::vector<Matrix> mobilities_;
  std::unique_ptr<Markers> markers_;
  std::shared_ptr<LinkedFluid> linked_;  ///< Null unless a network meets the flow.
  std::shared_ptr<HeldFluid> held_;      ///< Null without a Constraint.
  Vectors forces_;
  std::vector<double> supplies_;
  std::vector<double> flows_;
};

}  // namespace CHYLE_SPACE
