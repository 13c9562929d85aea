#pragma once

#include <Eigen/SparseCore>
#include <vector>

namespace chyle {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// Solves (fixed + weight * weighted) x = b, for symmetric matrices whose sum is positive definite.
/// The ordering and the pattern serve every weight, so a new weight costs only arithmetic.
/// Eigen's own factorisation allocates each time.
class Cholesky {
public:
  /// L D L^T for one weight.
  struct Factors {
    Eigen::VectorXd lower;
    Eigen::VectorXd inverse_diagonal;
  };

  Cholesky(const SparseMatrix& fixed, const SparseMatrix& weighted);

  [[nodiscard]] Factors make_factors() const;
  void factorise(double weight, Factors& factors);

  /// In place, and without allocating.
  void solve(const Factors& factors, Eigen::VectorXd& x);

private:
  void analyse();

  std::vector<int> starts_{0};  ///< The pattern of L without its diagonal, by columns,
  std::vector<int> rows_;
  std::vector<int> left_starts_{0};  ///< and by rows.
  std::vector<int> left_;
  Eigen::PermutationMatrix<Eigen::Dynamic> order_;
  SparseMatrix sum_;  ///< The upper triangle, in the order of elimination.
  Eigen::VectorXd fixed_;
  Eigen::VectorXd weighted_;
  /// Where each supernode starts: a run of columns of L that share their rows below the diagonal.
  std::vector<int> supernodes_;
  Eigen::VectorXd ordered_;
  Eigen::VectorXd gathered_;
};

}  // namespace chyle
