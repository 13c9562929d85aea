#pragma once

#include "import/case.hpp"

namespace chyle {

/// The springs and beams that join a body's points to their neighbours, head to tail along each
/// curve, whatever their order in the tables. Those that reach across the body, as muscles do, are
/// left out: a check would take them for gaps in a wall.
[[nodiscard]] Table curve_links(const Case::Body& body, const Case& model);

}  // namespace chyle
