#pragma once

#include <chyle/component.hpp>
#include <chyle/field.hpp>
#include <span>

namespace chyle {

/// With the 5-point Laplacian L, and Model::ports and their flow laws (see Port):
///
///     inertia u - viscosity L u + grad p = force,      div u = sum of Q footprint / depth
struct StokesProblem {
  double inertia;    ///< kg/(m^3 s), positive: the density over a time step.
  double viscosity;  ///< Pa s, positive.
  /// N/m^3, zero on faces that lie on a mirror or a wall. The solver may change its ghosts.
  VectorField& force;
  std::span<const double> supplies;  ///< m^3/s, one for each port.
  bool sliding = true;               ///< False holds the walls at rest.
};

struct StokesSolution {
  VectorField& velocity;    ///< Every value is set, ghosts too.
  std::span<double> flows;  ///< m^3/s, one for each port.
  Field* pressure;          ///< Of zero mean, without ghosts. Null in most steps: skip the work.
};

class FluidSolver : public Component {
public:
  static constexpr Kind kind = Kind::fluid;

  virtual void solve(const StokesProblem& problem, const StokesSolution& solution) = 0;
};

}  // namespace chyle
