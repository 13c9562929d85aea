#pragma once

#include <chyle/field.hpp>
#include <chyle/points.hpp>
#include <cstdint>

namespace chyle {

/// One bit for each velocity node. Line 2 i is column i of the x faces, and line 2 i + 1 that of
/// the y faces, so the lines lie half a cell apart.
using Mask = std::vector<std::uint64_t>;

[[nodiscard]] inline int words_in_line(const Grid& grid) { return (grid.y.cells + 63) / 64; }

enum class Side : std::uint8_t { inside, outside };

/// Sets the bits of the nodes that lie to one side of the closed curves which these segments form.
void mark(Side side, const Grid& grid, const std::vector<Segment>& wall, const Vectors& position,
          Mask& mask, Team& team);

/// force += factor * field, at the nodes of the mask.
void add_masked(const Mask& mask, double factor, const VectorField& field, VectorField& force,
                Range columns);
void add_masked_plain(const Mask& mask, double factor, const VectorField& field, VectorField& force,
                      Range columns);

/// The same on pressure edges at the right and the top. Their faces have no bits of their own, and
/// take those of the nearest faces inside.
void add_on_far_edges(const Mask& mask, double factor, const VectorField& field,
                      VectorField& force);

}  // namespace chyle
