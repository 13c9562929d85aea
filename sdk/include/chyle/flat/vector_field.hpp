#pragma once

// The flat part of <chyle/field.hpp>.

namespace chyle {

/// A velocity or a force density: x on the left faces, y on the bottom faces.
struct VectorField {
  Field x;
  Field y;

  VectorField() = default;
  explicit VectorField(const Grid& grid) : x(grid, Location::x_face), y(grid, Location::y_face) {}

  [[nodiscard]] const Grid& grid() const { return x.grid(); }
  [[nodiscard]] Field& operator[](int axis) { return axis == 0 ? x : y; }
  [[nodiscard]] const Field& operator[](int axis) const { return axis == 0 ? x : y; }

  void clear();

  /// As for a Field. A difference of two velocities has walls at rest: pass `with_edge_values =
  /// false`. Velocity edges take `edges`, one for each side; with none, or at rest, they are still
  /// walls.
  void fill_ghosts(Team& team, bool with_edge_values = true,
                   std::span<const EdgeValues> edges = {});
  void fold_ghosts(Team& team);
};

/// divergence_at() and laplacian_at(), by (i, j).
[[nodiscard]] double divergence(const VectorField& velocity, int i, int j);
[[nodiscard]] double laplacian(const Field& field, int i, int j);

}  // namespace chyle
