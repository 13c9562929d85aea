#pragma once

// How the gauges of a vessel read it, in either dimension: `VesselSections`, `ValveGaps` and
// `Lumen`.

#include <chyle/sections.hpp>
#include CHYLE_SIBLING(vessel_sections.hpp)
