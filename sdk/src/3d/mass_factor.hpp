#pragma once

#include <Eigen/SparseCholesky>
#include <chyle/errors.hpp>
#include <chyle/vectors.hpp>
#include <vector>

namespace CHYLE_SPACE {

/// The factors of a surface's mass matrix. Beside a mirror each component has a matrix of its own.
/// They share one pattern, so one sweep solves for all three.
class MassFactor {
public:
  struct Entry {
    int row;
    int column;
    Vector values;  ///< For each component. Those in one place add up.
  };

  MassFactor() = default;

  MassFactor(int size, const std::vector<Entry>& entries) : pivots_(size), work_(size) {
    for (const int axis : axes) {
      std::vector<Eigen::Triplet<double>> own;
      own.reserve(entries.size());
      for (const auto& [row, column, values] : entries) {
        own.emplace_back(row, column, values[axis]);
      }
      Eigen::SparseMatrix<double> mass(size, size);
      mass.setFromTriplets(own.begin(), own.end());
      const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(mass);
      if (factor.info() != Eigen::Success) {
        throw InputError("A surface has a point whose triangles have no area.");
      }
      const Eigen::SparseMatrix<double>& lower = factor.matrixL().nestedExpression();
      starts_.assign(lower.outerIndexPtr(), lower.outerIndexPtr() + size + 1);
      rows_.assign(lower.innerIndexPtr(), lower.innerIndexPtr() + lower.nonZeros());
      ranks_.assign(factor.permutationP().indices().begin(), factor.permutationP().indices().end());
      lower_.resize(rows_.size());
      for (std::size_t n = 0; n < rows_.size(); ++n) {
        lower_[n][axis] = lower.valuePtr()[n];
      }
      for (int row = 0; const double pivot : factor.vectorD()) {
        pivots_[row++][axis] = 1 / pivot;
      }
    }
  }

  /// values = M^-1 values
  void solve(std::vector<Vector>& values) {
    const auto size = static_cast<int>(work_.size());
    for (int row = 0; row < size; ++row) {
      work_[ranks_[row]] = values[row];
    }
    for (int column = 0; column < size; ++column) {
      const Vector known = work_[column];
      for (int n = starts_[column]; n < starts_[column + 1]; ++n) {
        work_[rows_[n]] -= lower_[n].cwiseProduct(known);
      }
    }
    for (int column = size - 1; column >= 0; --column) {
      Vector sum = pivots_[column].cwiseProduct(work_[column]);
      for (int n = starts_[column]; n < starts_[column + 1]; ++n) {
        sum -= lower_[n].cwiseProduct(work_[rows_[n]]);
      }
      work_[column] = sum;
    }
    for (int row = 0; row < size; ++row) {
      values[row] = work_[ranks_[row]];
    }
  }

private:
  std::vector<int> ranks_;   ///< When each row is eliminated.
  std::vector<int> starts_;  ///< Of each column of L, which lacks its diagonal.
  std::vector<int> rows_;
  std::vector<Vector> lower_;
  std::vector<Vector> pivots_;  ///< The inverses of D.
  std::vector<Vector> work_;
};

}  // namespace CHYLE_SPACE
