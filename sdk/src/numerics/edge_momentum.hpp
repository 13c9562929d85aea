#pragma once

#include <chyle/momentum.hpp>

namespace CHYLE_SPACE {

/// Completes explicit_momentum() where fluid crosses the box's edges: it sets the faces on pressure
/// edges, and corrects advection beside every open edge.
void complete_at_open_edges(const Momentum& terms, VectorField& force);

}  // namespace CHYLE_SPACE
