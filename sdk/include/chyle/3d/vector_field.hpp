#pragma once

// The 3D part of <chyle/field.hpp>.

namespace CHYLE_SPACE {

/// A velocity or a force density: x on the left faces, y on the bottom ones, z on the back ones.
/// Its methods are those of the flat one.
struct VectorField {
  Field x;
  Field y;
  Field z;

  VectorField() = default;
  explicit VectorField(const Grid& grid)
      : x(grid, Location::x_face), y(grid, Location::y_face), z(grid, Location::z_face) {}

  [[nodiscard]] const Grid& grid() const { return x.grid(); }
  [[nodiscard]] Field& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  [[nodiscard]] const Field& operator[](int axis) const {
    return axis == 0 ? x : axis == 1 ? y : z;
  }

  void clear();
  void fill_ghosts(Team& team, bool with_edge_values = true,
                   std::span<const EdgeValues> edges = {});
  void fold_ghosts(Team& team);
};

}  // namespace CHYLE_SPACE
