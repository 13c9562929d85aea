#pragma once

#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

/// Refuses a formula that is not finite at `places`, or that a mirrored run would misread: there
/// its x must be even about the midline, and its y less `y_on_midline` odd. In 3D the same holds
/// for each mirror. Times are sampled, from microseconds to hours.
void require_usable(const Setup& setup, const std::string& setting, const VectorFormula& formula,
                    const Places& places, double y_on_midline = 0);

/// The same for a formula that gives a place, which must mirror as places do.
void require_usable_place(const Setup& setup, const std::string& setting,
                          const VectorFormula& formula, const Places& places);

}  // namespace CHYLE_SPACE
