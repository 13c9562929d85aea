#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// Reads the flow anywhere in the whole box, mirrored or not, through the config's coupling.
class Sensors {
public:
  Sensors(Setup& setup, int capacity);

  /// The velocity at the first `count` positions. It lasts until the next call.
  [[nodiscard]] const Vectors& velocities(const Vectors& positions, int count);

private:
  const Model& model_;
  std::unique_ptr<Markers> markers_;
  Vectors folded_;
  Vectors velocities_;
};

/// A field of cell centres, such as the pressure, averaged by the cosine kernel round a position
/// anywhere in the whole box. The ghosts must be filled.
[[nodiscard]] double value_at(const Field& field, const Vector& position);

/// Any field, interpolated bilinearly to a position on its own grid. The ghosts must be filled.
[[nodiscard]] double linear_at(const Field& field, const Vector& position);

/// Any field, interpolated by cubics to a position anywhere in the whole box. Unlike a kernel, they
/// do not smooth it. The ghosts must be filled.
[[nodiscard]] double cubic_at(const Field& field, const Vector& position);

/// How the coupling's kernel blurs a flat wall, in m, for a wall that faces along x and along y.
struct KernelSize {
  Vector skin;   ///< How far before the wall a shear flow seems to come to rest.
  Vector reach;  ///< How far from the wall the flow is as if the wall were sharp.
  Vector
      pressure_reach;  ///< The same for the pressure. A kernel may spread a normal force further.

  [[nodiscard]] double skin_along(const Vector& normal) const {
    return skin.cwiseProduct(normal).norm();
  }
  [[nodiscard]] double reach_along(const Vector& normal) const {
    return reach.cwiseProduct(normal).norm();
  }
};

/// Measured from a force that the model's coupling spreads.
[[nodiscard]] KernelSize kernel_size(Model& model);

[[nodiscard]] std::vector<const Constraint*> constraints_of(const Model& model);

/// Whether each point is held by a Constraint.
[[nodiscard]] std::vector<bool> held_points(const Model& model);

/// Near an edge, a kernel hands a part of a point's force to the edge and not to the fluid. These
/// are the shares that the fluid takes: 1 in the open, and 0 on a wall.
class FluidShares {
public:
  FluidShares(Setup& setup, int capacity);

  /// Along x and y, at each position in the whole box. They last until the next call.
  [[nodiscard]] const Vectors& at(const Vectors& positions);

private:
  const Grid& grid_;
  std::unique_ptr<Markers> markers_;  ///< Null in a box with no edges.
  std::optional<VectorField> ones_;
  Vectors folded_;
  Vectors shares_;
};

/// Sets the force that each point exerts on the fluid in the present state, N.
void find_forces_on_fluid(const Model& model, Vectors& forces);

/// In round geometry, refuses `setting` if its region lacks some points' images, since a sum over
/// those would be for half a body.
void require_whole_body(const Setup& setup, const std::string& setting, const Region& region);

/// In any mirrored box, the same for what would act on one half more than on the other.
void require_both_halves(const Setup& setup, const std::string& setting, const Region& region);

/// A direction, turned a quarter anticlockwise. `left_of(a).dot(b)` is the cross product.
[[nodiscard]] inline Vector left_of(const Vector& direction) {
  return {-direction.y(), direction.x()};
}

/// The matrix that turns a vector anticlockwise.
[[nodiscard]] inline Eigen::Matrix2d rotation_by(double angle) {
  Eigen::Matrix2d turn;
  turn << std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle);
  return turn;
}

/// The cosine delta function round a position, 1/m^2, at cell centres and in full precision.
/// In a mirrored grid, half of it is at the position's image. integrate() makes 1 of it.
[[nodiscard]] Field delta_at(const Grid& grid, const Vector& position);

}  // namespace chyle
