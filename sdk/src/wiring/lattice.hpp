#pragma once

#include <chyle/blocks.hpp>
#include <chyle/place_formula.hpp>
#include <filesystem>

namespace CHYLE_SPACE {

/// A table of places and a value, with a row for each node of a lattice, as a formula that joins
/// them by straight lines. `size` multiplies the values. Throws an InputError if the table lacks a
/// row, or leaves a part of the box uncovered.
[[nodiscard]] Formula read_lattice(const std::filesystem::path& file, const Grid& grid,
                                   double size);

}  // namespace CHYLE_SPACE
