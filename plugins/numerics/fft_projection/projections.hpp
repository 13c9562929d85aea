#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// The textbook method, in double precision: a pressure solve and two viscous ones, by 2D
/// transforms. With walls or pressure edges it runs twice: without their forces, and with them.
[[nodiscard]] std::unique_ptr<FluidSolver> plain_projection(Model& model);

/// One solve for the stream function, by a transform across the box and recurrences along it.
[[nodiscard]] std::unique_ptr<FluidSolver> tuned_projection(Model& model);

}  // namespace chyle
