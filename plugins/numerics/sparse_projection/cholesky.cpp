#include "cholesky.hpp"

#include <Eigen/SparseCholesky>

namespace chyle {

/// Eigen's factorisation, entered past the steps that copy the matrix.
class Cholesky::Elimination : public Eigen::SimplicialLDLT<SparseMatrix, Eigen::Upper> {
public:
  explicit Elimination(const SparseMatrix& upper) { analyzePattern_preordered(upper, true); }

  void factorise(const SparseMatrix& upper, Factors& factors) {
    factorize_preordered<true>(upper);
    factors.lower = m_matrix.coeffs();
    factors.inverse_diagonal = m_diag.cwiseInverse();
  }

  /// Without its diagonal. Its rows are known after the first factorisation.
  [[nodiscard]] const SparseMatrix& lower() const { return m_matrix; }

  [[nodiscard]] bool continues_supernode(int column) const {
    return column > 0 && m_parent[column - 1] == column &&
           m_nonZerosPerCol[column - 1] == m_nonZerosPerCol[column] + 1;
  }
};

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

  elimination_ = std::make_unique<Elimination>(sum_);
  for (int column = 0; column < sum_.cols(); ++column) {
    if (!elimination_->continues_supernode(column)) {
      supernodes_.push_back(column);
    }
  }
  supernodes_.push_back(static_cast<int>(sum_.cols()));
}

Cholesky::~Cholesky() = default;

Cholesky::Factors Cholesky::make_factors() const {
  return {Eigen::VectorXd(elimination_->lower().nonZeros()), Eigen::VectorXd(sum_.cols())};
}

void Cholesky::factorise(double weight, Factors& factors) {
  sum_.coeffs() = fixed_ + weight * weighted_;
  elimination_->factorise(sum_, factors);
}

// Each supernode's unknowns are gathered once, so that its columns are dense and vectorise.
void Cholesky::solve(const Factors& factors, Eigen::VectorXd& x) {
  const int* starts = elimination_->lower().outerIndexPtr();
  const int* all_rows = elimination_->lower().innerIndexPtr();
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
