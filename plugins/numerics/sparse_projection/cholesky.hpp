#pragma once

#include <Eigen/SparseCore>
#include <memory>
#include <vector>

namespace chyle {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// Solves (fixed + weight * weighted) x = b, for symmetric matrices whose sum is positive definite.
/// The ordering and the pattern serve every weight, so a new weight costs only arithmetic.
class Cholesky {
public:
  /// L D L^T for one weight.
  struct Factors {
    Eigen::VectorXd lower;
    Eigen::VectorXd inverse_diagonal;
  };

  Cholesky(const SparseMatrix& fixed, const SparseMatrix& weighted);
  ~Cholesky();

  [[nodiscard]] Factors make_factors() const;
  void factorise(double weight, Factors& factors);

  /// In place, and without allocating.
  void solve(const Factors& factors, Eigen::VectorXd& x);

private:
  class Elimination;

  std::unique_ptr<Elimination> elimination_;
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
