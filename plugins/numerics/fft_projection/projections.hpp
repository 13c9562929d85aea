#pragma once

#include <chyle/model.hpp>

/// Both need a box that is periodic along x, and periodic or mirrored along y.
namespace chyle {

/// The textbook method, in double precision: a pressure solve and two viscous ones, by 2D
/// transforms.
[[nodiscard]] std::unique_ptr<FluidSolver> plain_projection(Model& model);

/// One solve for the stream function, by a transform across the box and recurrences along it.
[[nodiscard]] std::unique_ptr<FluidSolver> tuned_projection(Model& model);

}  // namespace chyle
