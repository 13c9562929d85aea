#pragma once

#include <filesystem>

#include "figure.hpp"

namespace chyle {

/// A mesh's triangles and lines, with a group for each physical name. Quadrangles are split, and
/// elements of second order lose their middle nodes. Every fault is an InputError with its place.
[[nodiscard]] Figure read_gmsh(const std::filesystem::path& file);

}  // namespace chyle
