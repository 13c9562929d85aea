#pragma once

#include <chyle/field.hpp>
#include <chyle/points.hpp>
#include <cstdint>

namespace chyle {

/// One bit for each velocity node. Line 2 i is column i of the x faces, and line 2 i + 1 that of
/// the y faces, so the lines lie half a cell apart.
using Mask = std::vector<std::uint64_t>;

[[nodiscard]] inline int words_in_line(const Grid& grid) { return (grid.y.cells + 63) / 64; }

/// Sets the bits of the nodes that lie outside the closed curves which these segments form.
void mark_outside(const Grid& grid, const std::vector<Segment>& wall, const Vectors& position,
                  Mask& mask);

/// force -= damping * velocity, at the nodes of the mask.
void add_damping(const Mask& mask, double damping, const VectorField& velocity, VectorField& force,
                 Range columns);
void add_damping_plain(const Mask& mask, double damping, const VectorField& velocity,
                       VectorField& force, Range columns);

}  // namespace chyle
