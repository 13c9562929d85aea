#pragma once

#include <Eigen/LU>

namespace chyle {

/// Solves a small dense system without allocating, which the factors' own solve() does in Eigen 5.
inline void lu_solve(const Eigen::PartialPivLU<Eigen::MatrixXd>& factors,
                     const Eigen::VectorXd& known, Eigen::VectorXd& unknown) {
  unknown.noalias() = factors.permutationP() * known;
  factors.matrixLU().triangularView<Eigen::UnitLower>().solveInPlace(unknown);
  factors.matrixLU().triangularView<Eigen::Upper>().solveInPlace(unknown);
}

}  // namespace chyle
