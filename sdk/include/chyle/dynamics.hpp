#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// The operations from which a stepper is written. They call the model's components, and see to
/// ghosts, mirror images and the profile.
class Dynamics {
public:
  explicit Dynamics(Setup& setup);

  /// Chooses the positions at which spread() and interpolate() work.
  void place(const Vectors& position);

  /// Sets the velocity of every point.
  void interpolate(const VectorField& velocity, Vectors& velocities);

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

  /// Solves a StokesProblem with the ports' supplies at `time`. Sets State::flows, and
  /// State::pressure if it is wanted.
  void solve(double inertia, double viscosity, double time, VectorField& force,
             VectorField& velocity, bool wants_pressure);

  /// The linear part of solve(): the change in velocity that a change in force makes.
  /// Returns the change in the flows.
  std::span<const double> solve_change(double inertia, double viscosity, VectorField& force,
                                       VectorField& change);

private:
  Model& model_;
  Member& coupling_;
  Member& solver_;
  std::vector<Member*> laws_;
  std::vector<Member*> sources_;
  std::unique_ptr<Markers> markers_;
  Vectors forces_;
  std::vector<double> supplies_;
  std::vector<double> flows_;
};

}  // namespace chyle
