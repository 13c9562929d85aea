#include "mobility.hpp"

#include <numbers>

namespace chyle {
namespace {

constexpr double growth = 3;  // from one heat kernel's time to the next

/// m^2: the variance of the coupling's kernel in one direction, from a force that it spreads.
double kernel_variance(Model& model) {
  const Grid& grid = model.grid;
  const Vectors at = grid.position(Location::centre, grid.x.cells / 2, grid.y.cells / 2) -
                     0.25 * Vector(grid.x.spacing, grid.y.spacing);
  const auto markers = model.only(Kind::coupling).as<Coupling>().make_markers(1);
  VectorField density(grid);
  markers->place(at, 1);
  markers->spread(Vectors::Ones(2, 1), density);
  double total = 0;
  double moment = 0;
  for_each_cell(grid, [&](int i, int j) {
    total += density.x(i, j);
    moment += density.x(i, j) * (grid.position(Location::x_face, i, j) - at).squaredNorm();
  });
  return std::max(moment / total / 2, 0.1 * grid.cell_area());
}

}  // namespace

Mobility::Mobility(Model& model, double narrowing) : model_(model) {
  for (int n = 0; n < times_.size(); ++n) {
    times_[n] = 0.02 * std::pow(growth, n) * model.grid.cell_area();
  }
  spreads_ = times_ + narrowing * kernel_variance(model);
}

/// 1 / (k^2 (inertia + viscosity k^2)) is the integral over t of
/// exp(-k^2 t) (1 - exp(-t inertia / viscosity)) / inertia.
Mobility::Terms Mobility::weights(double inertia) const {
  const Terms share = -(times_ * (-inertia / model_.fluid.viscosity)).expm1() / inertia;
  return share * times_ * std::log(growth) /
         (8 * std::numbers::pi * model_.grid.depth * spreads_.square());
}

void Mobility::set_inertia(double inertia) { weights_ = weights(inertia); }

Eigen::Matrix2d Mobility::operator()(const Vector& offset) const {
  const double square = offset.squaredNorm();
  const Terms heat = weights_ * (-square / 4 / spreads_).exp();
  const double along = (heat / spreads_).sum() / 2;
  return (heat.sum() - along * square) * Eigen::Matrix2d::Identity() +
         along * offset * offset.transpose();
}

}  // namespace chyle
