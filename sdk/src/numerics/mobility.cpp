#include <chyle/mobility.hpp>
#include <numbers>

namespace CHYLE_SPACE {
namespace {

constexpr double growth = 3;  // from one heat kernel's time to the next

/// m^2: the variance of the coupling's kernel in one direction, from a force that it spreads.
double kernel_variance(Model& model) {
  const Grid& grid = model.grid;
  Index middle = grid.shape();
  for (int& index : middle) {
    index /= 2;
  }
  const Vectors at = grid.place(Location::centre, middle) - 0.25 * grid.spacings();
  const auto markers = model.only(Kind::coupling).as<Coupling>().make_markers(1);
  VectorField density(grid);
  markers->place(at, 1);
  markers->spread(Vectors::Ones(dimensions, 1), density);
  double total = 0;
  double moment = 0;
  for_each_cell(grid, [&](const Index& face) {
    total += density.x[face];
    moment += density.x[face] * (grid.place(Location::x_face, face) - at).squaredNorm();
  });
  return std::max(moment / total / dimensions, 0.1 * cell_squared(grid));
}

}  // namespace

Mobility::Mobility(Model& model, double narrowing) : model_(model) {
  for (int n = 0; n < times_.size(); ++n) {
    times_[n] = 0.02 * std::pow(growth, n) * cell_squared(model.grid);
  }
  spreads_ = times_ + narrowing * kernel_variance(model);
}

/// 1 / (k^2 (inertia + viscosity k^2)) is the integral over t of
/// exp(-k^2 t) (1 - exp(-t inertia / viscosity)) / inertia.
Mobility::Terms Mobility::weights(double inertia) const {
  const Terms share = -(times_ * (-inertia / model_.fluid.viscosity)).expm1() / inertia;
  // A flat flow is as deep as the box, and in 3D as deep as the heat kernel.
  const Terms depths = dimensions == 2 ? Terms(Terms::Constant(model_.grid.depth))
                                       : Terms((4 * std::numbers::pi * spreads_).sqrt());
  return share * times_ * std::log(growth) / (8 * std::numbers::pi * depths * spreads_.square());
}

void Mobility::set_inertia(double inertia) { weights_ = weights(inertia); }

Matrix Mobility::operator()(const Vector& offset) const {
  const double square = offset.squaredNorm();
  const Terms heat = weights_ * (-square / 4 / spreads_).exp();
  const double along = (heat / spreads_).sum() / 2;
  return ((dimensions - 1) * heat.sum() - along * square) * Matrix::Identity() +
         along * offset * offset.transpose();
}

unsigned Mobility::mirrors_near(const Vector& place) const {
  const double reach = 9 * std::sqrt(cell_squared(model_.grid));
  unsigned mirrors = 0;
  for (const int axis : axes) {
    mirrors |= model_.grid.mirrors(axis) && std::abs(place[axis]) < reach ? 1U << axis : 0;
  }
  return mirrors;
}

Matrix Mobility::with_images(const Vector& at, const Vector& from, unsigned mirrors,
                             Matrix sum) const {
  sum += (*this)(at - from);
  for (unsigned flipped = mirrors; flipped != 0; flipped = (flipped - 1) & mirrors) {
    const Vector signs =
        Vector::NullaryExpr([=](Eigen::Index axis) { return (flipped >> axis & 1) != 0 ? -1 : 1; });
    sum += (*this)(at - signs.cwiseProduct(from)) * signs.asDiagonal();
  }
  return sum;
}

}  // namespace CHYLE_SPACE
