#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// m/s: the largest component of the fluid's velocity.
[[nodiscard]] double top_speed(const Model& model);

/// The fluid's velocity, by straight lines between faces. `at` is on the grid, or past a periodic
/// edge of it.
[[nodiscard]] Vector velocity_at(const Model& model, const Vector& at);

/// Warns of a flow whose thinnest layers fall between the cells. `speed` is its top_speed().
void check_layers(Model& model, double speed);

/// Warns of a flow that crosses more than a cell in a step whose length nothing controls.
void check_fixed_step(Model& model, double speed, double step);

}  // namespace chyle
