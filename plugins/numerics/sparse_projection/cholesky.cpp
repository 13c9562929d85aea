#include "cholesky.hpp"

#include <Eigen/OrderingMethods>
#include <algorithm>
#include <utility>

namespace chyle {

Cholesky::Cholesky(const SparseMatrix& fixed, const SparseMatrix& weighted)
    : ordered_(fixed.rows()), gathered_(fixed.rows()) {
  // Sums keep their zeros, so both terms get the pattern of the whole.
  const auto term = [&](double a, double b) { return SparseMatrix(a * fixed + b * weighted); };
  Eigen::AMDOrdering<int>()(term(1, 1), order_);
  const Eigen::PermutationMatrix<Eigen::Dynamic> inverse = order_.inverse();
  const auto ordered_values = [&](const SparseMatrix& matrix) {
    sum_.resize(matrix.rows(), matrix.cols());
    sum_.selfadjointView<Eigen::Upper>() =
        matrix.selfadjointView<Eigen::Upper>().twistedBy(inverse);
    return Eigen::VectorXd(sum_.coeffs());
  };
  fixed_ = ordered_values(term(1, 0));
  weighted_ = ordered_values(term(0, 1));

  analyse();
}

/// Row k of L holds what its entries in the matrix reach, up the elimination tree, before k.
void Cholesky::analyse() {
  const int size = static_cast<int>(sum_.cols());
  std::vector<int> parents(size, -1);
  std::vector<int> visited(size, -1);
  std::vector<std::vector<int>> columns(size);
  for (int k = 0; k < size; ++k) {
    visited[k] = k;
    for (SparseMatrix::InnerIterator entry(sum_, k); entry; ++entry) {
      for (int j = entry.index(); std::exchange(visited[j], k) != k; j = parents[j]) {
        parents[j] = parents[j] < 0 ? k : parents[j];
        columns[j].push_back(k);
        left_.push_back(j);
      }
    }
    std::sort(left_.begin() + left_starts_.back(), left_.end());
    left_starts_.push_back(static_cast<int>(left_.size()));
  }
  for (int j = 0; j < size; ++j) {
    rows_.insert(rows_.end(), columns[j].begin(), columns[j].end());
    starts_.push_back(static_cast<int>(rows_.size()));
    if (j == 0 || parents[j - 1] != j || columns[j - 1].size() != columns[j].size() + 1) {
      supernodes_.push_back(j);
    }
  }
  supernodes_.push_back(size);
}

Cholesky::Factors Cholesky::make_factors() const {
  return {Eigen::VectorXd(rows_.size()), Eigen::VectorXd(sum_.cols())};
}

// Row by row, each by a triangular solve with those above it.
void Cholesky::factorise(double weight, Factors& factors) {
  sum_.coeffs() = fixed_ + weight * weighted_;
  Eigen::VectorXd& row = ordered_.setZero();
  for (int k = 0; k < sum_.cols(); ++k) {
    for (SparseMatrix::InnerIterator entry(sum_, k); entry; ++entry) {
      row[entry.index()] = entry.value();
    }
    double pivot = std::exchange(row[k], 0);
    for (int n = left_starts_[k]; n < left_starts_[k + 1]; ++n) {
      const int j = left_[n];
      const double value = std::exchange(row[j], 0);
      int slot = starts_[j];
      for (; rows_[slot] < k; ++slot) {
        row[rows_[slot]] -= factors.lower[slot] * value;
      }
      factors.lower[slot] = value * factors.inverse_diagonal[j];
      pivot -= factors.lower[slot] * value;
    }
    factors.inverse_diagonal[k] = 1 / pivot;
  }
}

// Each supernode's unknowns are gathered once, so that its columns are dense and vectorise.
void Cholesky::solve(const Factors& factors, Eigen::VectorXd& x) {
  const int* starts = starts_.data();
  const int* all_rows = rows_.data();
  const int* order = order_.indices().data();
  const int count = static_cast<int>(supernodes_.size()) - 1;
  const auto column = [&](int j) {
    return factors.lower.segment(starts[j], starts[j + 1] - starts[j]);
  };
  for (int j = 0; j < x.size(); ++j) {
    ordered_[j] = x[order[j]];
  }

  for (int node = 0; node < count; ++node) {
    const int first = supernodes_[node];
    const int height = starts[first + 1] - starts[first];
    const int* rows = all_rows + starts[first];
    gathered_.head(height) = ordered_[first] * column(first);
    for (int j = first + 1; j < supernodes_[node + 1]; ++j) {
      const int done = j - first;
      const double value = ordered_[j] - gathered_[done - 1];
      gathered_.segment(done, height - done) += value * column(j);
    }
    for (int k = 0; k < height; ++k) {
      ordered_[rows[k]] -= gathered_[k];
    }
  }

  ordered_.array() *= factors.inverse_diagonal.array();

  for (int node = count - 1; node >= 0; --node) {
    const int first = supernodes_[node];
    const int height = starts[first + 1] - starts[first];
    const int* rows = all_rows + starts[first];
    for (int k = 0; k < height; ++k) {
      gathered_[k] = ordered_[rows[k]];
    }
    for (int j = supernodes_[node + 1] - 1; j >= first; --j) {
      const int done = j - first;
      ordered_[j] -= column(j).dot(gathered_.segment(done, height - done));
      if (done > 0) {
        gathered_[done - 1] = ordered_[j];
      }
      x[order[j]] = ordered_[j];
    }
  }
}

}  // namespace chyle
