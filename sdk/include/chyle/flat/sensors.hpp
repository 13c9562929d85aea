#pragma once

// The flat part of <chyle/sensors.hpp>.

namespace chyle {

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

}  // namespace chyle
