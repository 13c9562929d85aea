#include "block_cholesky.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>

namespace chyle {

using Sparse = Eigen::SparseMatrix<double>;

class BlockCholesky::Factor
    : public Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>> {
public:
  Sparse upper;
  Eigen::VectorXd values;

  /// Eigen's public way makes a matrix for a copy in each call. Its release 5 has one more flag.
  template <class Self = Factor>
  bool renew() {
    Self& self = *this;
    if constexpr (requires { self.template factorize_preordered<true>(upper); }) {
      self.template factorize_preordered<true>(upper);
    } else {
      self.template factorize_preordered<true, false>(upper);
    }
    return info() == Eigen::Success && (m_diag.array() > 0).all();
  }

  void solve_values() {
    matrixL().solveInPlace(values);
    values.array() /= m_diag.array();
    matrixU().solveInPlace(values);
  }
};

BlockCholesky::BlockCholesky(std::vector<std::vector<int>> neighbours,
                             const std::vector<int>& /*members*/, Team& /*team*/)
    : rank_(neighbours.size()), starts_{0} {
  const auto count = static_cast<int>(neighbours.size());
  if (count == 0) {
    return;
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (int k = 0; k < count; ++k) {
    std::vector<int>& own = neighbours[k];
    own.push_back(k);
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
    for (const int other : own) {
      entries.emplace_back(other, k, 1);
    }
  }
  Sparse pattern(count, count);
  pattern.setFromTriplets(entries.begin(), entries.end());
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(pattern, order);
  for (int n = 0; n < count; ++n) {
    rank_[order.indices()[n]] = n;
  }

  entries.clear();
  for (int column = 0; column < count; ++column) {
    for (const int other : neighbours[order.indices()[column]]) {
      if (const int row = rank_[other]; row <= column) {
        rows_.push_back(row);
        for (int n = 0; n < 9; ++n) {
          if (row < column || n % 3 <= n / 3) {
            entries.emplace_back(3 * row + n % 3, 3 * column + n / 3, 1);
          }
        }
      }
    }
    std::sort(rows_.begin() + starts_.back(), rows_.end());
    starts_.push_back(slots());
  }
  blocks_.resize(rows_.size());
  factor_ = std::make_shared<Factor>();
  factor_->values.resize(Eigen::Index{3} * count);
  factor_->upper.resize(factor_->values.size(), factor_->values.size());
  factor_->upper.setFromTriplets(entries.begin(), entries.end());
  factor_->analyzePattern(factor_->upper);
}

int BlockCholesky::slot(int row, int column) const {
  const int own = rank_[column];
  const auto found =
      std::lower_bound(rows_.begin() + starts_[own], rows_.begin() + starts_[own + 1], rank_[row]);
  return rank_[row] <= own ? static_cast<int>(found - rows_.begin()) : -1;
}

bool BlockCholesky::factorise_blocks() {
  if (!factor_) {
    return true;
  }
  double* next = factor_->upper.valuePtr();
  for (std::size_t column = 0; column < rank_.size(); ++column) {
    for (const int axis : axes) {
      for (int slot = starts_[column]; slot < starts_[column + 1]; ++slot) {
        const bool diagonal = slot + 1 == starts_[column + 1];
        next = std::copy_n(blocks_[slot].col(axis).data(), diagonal ? axis + 1 : 3, next);
      }
    }
  }
  return factor_->renew();
}

void BlockCholesky::solve(Vector* x) const {
  if (!factor_) {
    return;
  }
  const auto ranked = [&](std::size_t k) {
    return factor_->values.segment<3>(Eigen::Index{3} * rank_[k]);
  };
  for (std::size_t k = 0; k < rank_.size(); ++k) {
    ranked(k) = x[k];
  }
  factor_->solve_values();
  for (std::size_t k = 0; k < rank_.size(); ++k) {
    x[k] = ranked(k);
  }
}

}  // namespace chyle
