#pragma once

#include "column_transform.hpp"

namespace chyle {

/// The eigenvectors of the Laplacian's radial part, which take the place of sines and cosines
/// across a round box. They are orthonormal under Basis::weight(), and no fast transform is known
/// for them.
struct RadialModes {
  explicit RadialModes(const Basis& basis);

  Eigen::VectorXd eigenvalues;  ///< 1/m^2, rising.
  Eigen::MatrixXd shapes;       ///< One column for each mode, over the nodes that are unknown.
  Eigen::MatrixXd projections;  ///< The inverse of `shapes`.
};

/// For single lines, in double precision: by FFTW, or by a plain product with RadialModes.
[[nodiscard]] std::unique_ptr<ColumnTransform<double>> line_transform(const Basis& basis,
                                                                      bool tuned);

}  // namespace chyle
