#pragma once

#include <filesystem>

#include "mesh.hpp"

namespace chyle {

/// The triangles of an STL, OBJ or Gmsh file, as it has them. Every fault is an InputError with its
/// place.
[[nodiscard]] Mesh read_mesh(const std::filesystem::path& file);

}  // namespace chyle
