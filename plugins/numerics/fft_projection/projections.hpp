#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// Written plainly, and in double precision.
[[nodiscard]] std::unique_ptr<FluidSolver> plain_projection(Model& model);

/// In a flat box, one solve for the stream function, by a transform across the box and recurrences
/// along it. In 3D, a projection of each mode.
[[nodiscard]] std::unique_ptr<FluidSolver> tuned_projection(Model& model);

}  // namespace chyle
