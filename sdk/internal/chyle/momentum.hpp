#pragma once

#include <chyle/field.hpp>

namespace CHYLE_SPACE {

/// The explicit part of the momentum equation: inertia u + viscosity L u - density div(w w).
/// The ghosts of u and w must be filled.
struct Momentum {
  const VectorField& u;
  double inertia;    ///< kg/(m^3 s)
  double viscosity;  ///< Pa s; 0 where viscosity is wholly implicit.
  const VectorField& w;
  double density;  ///< kg/m^3
};

/// Sets a force density, N/m^3, by centred differences. Its ghosts become zero.
void explicit_momentum(const Momentum& terms, VectorField& force, Team& team);
void explicit_momentum_plain(const Momentum& terms, VectorField& force);

}  // namespace CHYLE_SPACE
