#pragma once

#include <chyle/formula.hpp>
#include <chyle/grid.hpp>
#include <filesystem>

namespace chyle {

/// A table of x, y and a value, with a row for each pair of an x and a y, as a formula that joins
/// them by straight lines. `size` multiplies the values. Throws an InputError if the table lacks a
/// row, or leaves a part of the box uncovered.
[[nodiscard]] Formula read_lattice(const std::filesystem::path& file, const Grid& grid,
                                   double size);

}  // namespace chyle
