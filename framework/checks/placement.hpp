#pragma once

#include "checks/fibres.hpp"

namespace chyle {

/// Warns of a structure that starts outside the box, is larger than the box, or is smaller than a
/// cell. These are the signs of a slip of units. Returns whether it warned.
bool check_placement(Model& model, const Fibres& fibres);

/// Warns if most of a structure's points lie on no curve, and too far apart to hold fluid.
void check_loose_points(Model& model, const Fibres& fibres);

}  // namespace chyle
