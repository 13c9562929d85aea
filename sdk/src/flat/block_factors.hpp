#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <vector>

namespace chyle {

/// The diagonal blocks of a dense symmetric matrix of even size, packed by rows, or their Cholesky
/// factors. Unlike Eigen's, these are made again without allocating. Their memory is not touched
/// until they are first set.
class BlockFactors {
public:
  /// With more rows than this in a block, a solve would cost far more than the fluid's.
  static constexpr int most_rows = 2048;

  /// No block reaches across two of these groups of rows.
  explicit BlockFactors(const std::vector<int>& groups) : starts_{0} {
    for (const int size : groups) {
      const int first = static_cast<int>(firsts_.size());
      const int blocks = (size + most_rows - 1) / most_rows;
      for (int row = 0; row < size; ++row) {
        const int rows = 2 * ((size / 2 + blocks - 1) / blocks);
        firsts_.push_back(first + row / rows * rows);
        starts_.push_back(starts_.back() + row % rows + 1);
      }
    }
    values_.reserve(starts_.back());
  }

  /// Takes what lies in its block of a row of the matrix.
  void set_row(int row, const Eigen::VectorXd& values) {
    values_.resize(starts_.back());
    std::copy(&values[firsts_[row]], &values[row] + 1, &values_[starts_[row]]);
  }

  /// Takes a multiple of a matrix of the same size that is not factorised.
  void set(double scale, const BlockFactors& matrix) {
    values_.resize(starts_.back());
    std::ranges::transform(matrix.values_, values_.begin(), [&](double x) { return scale * x; });
  }

  /// Adds a symmetric block to the diagonal, from an even row.
  void add(int row, const Eigen::Matrix2d& block) {
    values_[starts_[row + 1] - 1] += block(0, 0);
    values_[starts_[row + 2] - 2] += block(1, 0);
    values_[starts_[row + 2] - 1] += block(1, 1);
  }

  /// Rounding may not take a pivot's square below `least`.
  void factorise(double least) {
    for (int row = 0; row < std::ssize(firsts_); ++row) {
      double* entries = &values_[starts_[row]];
      const int count = row - firsts_[row];
      for (int n = 0; n < count; ++n) {
        const int other = firsts_[row] + n;
        entries[n] = (entries[n] - left(other).dot(left(row).head(n))) / diagonal(other);
      }
      entries[count] = std::sqrt(std::max(entries[count] - left(row).squaredNorm(), least));
    }
  }

  void solve(Eigen::VectorXd& values) const {
    const int size = static_cast<int>(firsts_.size());
    const auto before = [&](int row) { return values.segment(firsts_[row], row - firsts_[row]); };
    for (int row = 0; row < size; ++row) {
      values[row] = (values[row] - left(row).dot(before(row))) / diagonal(row);
    }
    for (int row = size - 1; row >= 0; --row) {
      values[row] /= diagonal(row);
      before(row) -= values[row] * left(row);
    }
  }

private:
  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> left(int row) const {
    return {&values_[starts_[row]], row - firsts_[row]};
  }
  [[nodiscard]] double diagonal(int row) const { return values_[starts_[row + 1] - 1]; }

  std::vector<int> firsts_;  ///< For each row, its block's first.
  std::vector<std::size_t> starts_;
  std::vector<double> values_;
};

}  // namespace chyle
