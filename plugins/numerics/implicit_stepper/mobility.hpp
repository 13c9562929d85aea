#pragma once

#include <chyle/model.hpp>

namespace chyle {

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
  [[nodiscard]] Eigen::Matrix2d operator()(const Vector& offset) const;

  /// A point's own, for any inertia.
  [[nodiscard]] double own(double inertia) const { return weights(inertia).sum(); }

private:
  using Terms = Eigen::Array<double, 12, 1>;

  [[nodiscard]] Terms weights(double inertia) const;

  const Model& model_;
  Terms times_;    ///< m^2: of each heat kernel,
  Terms spreads_;  ///< and with the two Gaussians.
  Terms weights_ = Terms::Zero();
};

}  // namespace chyle
