#pragma once

#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// m^2: the square of a cell's mean side.
[[nodiscard]] inline double cell_squared(const Grid& grid) {
  return dimensions == 2 ? grid.cell_size() : std::pow(grid.cell_size(), 2.0 / 3);
}

/// A model of interpolate * solve * spread: the velocity at one point that a force at another
/// makes. It is the flow of a point force in open fluid, with Gaussians for the kernels. A sum of
/// the curls of heat kernels gives that, and keeps every matrix of it positive.
class Mobility {
public:
  /// The Gaussians have `narrowing` times the variance of the coupling's kernel.
  Mobility(Model& model, double narrowing);

  /// kg/(m^3 s)
  void set_inertia(double inertia);

  /// m/(N s), for an offset in metres.
  [[nodiscard]] Matrix operator()(const Vector& offset) const;

  /// A bit for each mirror whose images a place meets. Places are taken from the box's middle.
  [[nodiscard]] unsigned mirrors_near(const Vector& place) const;

  /// At one place, from a force at another and from its images in those mirrors, added to `sum`.
  [[nodiscard]] Matrix with_images(const Vector& at, const Vector& from, unsigned mirrors,
                                   Matrix sum = Matrix::Zero()) const;

  /// A point's own, for any inertia.
  [[nodiscard]] double own(double inertia) const {
    return (dimensions - 1) * weights(inertia).sum();
  }

private:
  using Terms = Eigen::Array<double, 12, 1>;

  [[nodiscard]] Terms weights(double inertia) const;

  const Model& model_;
  Terms times_;    ///< m^2: of each heat kernel,
  Terms spreads_;  ///< and with the two Gaussians.
  Terms weights_ = Terms::Zero();
};

}  // namespace CHYLE_SPACE
