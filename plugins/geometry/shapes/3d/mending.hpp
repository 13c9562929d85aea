#pragma once

#include "mesh.hpp"

namespace chyle {

/// Welds nodes that coincide, drops triangles that repeat or have no extent, and turns all of a
/// piece's normals one way: outwards, if it is closed. A piece with only one side, and a hole of
/// under `least_hole` in area, are an InputError that gives their place.
void mend(Mesh& mesh, double least_hole);

/// Splits, collapses and flips edges until they are about `side` long. Rims, creases and the
/// borders of groups are kept, and so is a closed surface's volume. It sets the region "rim".
void remesh(Mesh& mesh, double side);

}  // namespace chyle
