#pragma once

#include "import/case.hpp"

namespace chyle {

/// Gives a case `factor` times the cells along each axis, and as many times the points along each
/// curve. Its springs, beams, targets and masses are shared out so that the material stays the
/// same.
void refine_case(Case& model, int factor);

}  // namespace chyle
