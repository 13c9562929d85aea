#include "radial_modes.hpp"

#include <Eigen/Eigenvalues>

namespace chyle {
namespace {

class RadialLines final : public ColumnTransform<double> {
public:
  explicit RadialLines(const Basis& basis)
      : modes_(basis), first_(basis.first()), size_(basis.size()) {
    eigenvalues.assign(modes_.eigenvalues.begin(), modes_.eigenvalues.end());
    room = basis.axis.cells + 1;
  }

  void forward(View<double> rows, View<double> modes, int count) const override {
    for (int i = 0; i < count; ++i) {
      line(modes.column(i)) = modes_.projections.lazyProduct(line(&rows(i, first_)));
    }
  }

  void inverse(View<double> modes, View<double> rows, int count) const override {
    for (int i = 0; i < count; ++i) {
      line(&rows(i, first_)) = modes_.shapes.lazyProduct(line(modes.column(i)));
    }
  }

private:
  [[nodiscard]] Eigen::Map<Eigen::VectorXd> line(double* values) const { return {values, size_}; }

  RadialModes modes_;
  int first_;
  int size_;
};

}  // namespace

/// The operator is the gradient of an energy. With r for the weight, that is the sum over faces of
/// r (difference of x)^2 for values at centres, and over centres of (difference of r x)^2 / r for
/// values on faces.
RadialModes::RadialModes(const Basis& basis) {
  const int cells = basis.axis.cells;
  const auto radius = [&](double node) { return 1 - node / cells; };
  Eigen::VectorXd diagonal = Eigen::VectorXd::Zero(cells + 1);
  Eigen::VectorXd beside = diagonal;  // between each node and the next
  for (int j = 0; j < cells; ++j) {
    const double outer = basis.on_faces ? radius(j) : radius(j + 1);
    const double inner = radius(j + 1);
    const double between = basis.on_faces ? radius(j + 0.5) : inner;
    if (between > 0) {
      diagonal[j] += outer * outer / between;
      diagonal[j + 1] += inner * inner / between;
      beside[j] = -outer * inner / between;
    }
  }
  if (!basis.on_faces && basis.odd(0)) {
    diagonal[0] += 2;
  }

  const int size = basis.size();
  Eigen::ArrayXd roots(size);
  for (int n = 0; n < size; ++n) {
    roots[n] = std::sqrt(basis.weight(basis.first() + n));
  }
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(diagonal.segment(basis.first(), size).array() / roots.square(),
                                beside.segment(basis.first(), size - 1).array() /
                                    (roots.head(size - 1) * roots.tail(size - 1)));
  eigenvalues = solver.eigenvalues() / std::pow(basis.axis.spacing, 2);
  if (!basis.on_faces && !basis.odd(0)) {
    eigenvalues[0] = 0;  // a constant's, but for rounding
  }
  shapes = solver.eigenvectors().array().colwise() / roots;
  projections = (solver.eigenvectors().array().colwise() * roots).transpose();
}

std::unique_ptr<ColumnTransform<double>> line_transform(const Basis& basis, bool tuned) {
  return basis.radial ? std::make_unique<RadialLines>(basis) : fftw_columns<double>(basis, tuned);
}

}  // namespace chyle
