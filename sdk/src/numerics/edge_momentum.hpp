#pragma once

#include <chyle/momentum.hpp>

namespace chyle {

/// Completes explicit_momentum() where fluid crosses the box's edges: it sets the faces on pressure
/// edges, and corrects advection beside every open edge.
void complete_at_open_edges(const Momentum& terms, VectorField& force);

}  // namespace chyle
