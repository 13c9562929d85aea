#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <set>
#include <span>
#include <vector>

namespace chyle {

/// LU factors of I - h J, for a small J whose pattern never changes. A library's sparse solver
/// spends longer on such a matrix than a dense one does, and allocates. So the order and the fill
/// are found once, and there is no pivoting: for a short enough h, the diagonal dominates.
class SparseFactors {
public:
  struct Entry {
    int row;
    int column;
  };

  SparseFactors() = default;

  SparseFactors(int size, const std::vector<Entry>& pattern) : work_(size) {
    std::vector<std::set<int>> rows(size);
    std::vector<std::set<int>> columns(size);
    for (const auto [row, column] : pattern) {
      if (row != column) {
        rows[row].insert(column);
        columns[column].insert(row);
      }
    }
    const std::vector<std::vector<int>> lower = eliminate(rows, columns);
    std::vector<std::size_t> row_of(size);
    for (const int pivot : order_) {
      row_of[pivot] = rows_.size();
      const std::size_t begin = columns_.size();
      columns_.insert(columns_.end(), lower[pivot].begin(), lower[pivot].end());
      const std::size_t diagonal = columns_.size();
      columns_.push_back(pivot);
      columns_.insert(columns_.end(), rows[pivot].begin(), rows[pivot].end());
      rows_.push_back({begin, diagonal, columns_.size()});
    }
    for (const int column : columns_) {
      pivots_.push_back(rows_[row_of[column]]);
    }
    for (const auto [row, column] : pattern) {
      std::size_t place = rows_[row_of[row]].begin;
      while (columns_[place] != column) {
        ++place;
      }
      places_.push_back(place);
    }
    values_.resize(columns_.size());
  }

  /// `jacobian` has a value for each entry of the pattern.
  void factorise(double h, std::span<const double> jacobian) {
    std::ranges::fill(values_, 0);
    for (std::size_t n = 0; n < places_.size(); ++n) {
      values_[places_[n]] = -h * jacobian[n];
    }
    for (const Row& row : rows_) {
      values_[row.diagonal] += 1;
      for (std::size_t n = row.begin; n < row.end; ++n) {
        work_[columns_[n]] = values_[n];
      }
      for (std::size_t n = row.begin; n < row.diagonal; ++n) {
        const Row& pivot = pivots_[n];
        const double factor = work_[columns_[n]] /= values_[pivot.diagonal];
        for (std::size_t m = pivot.diagonal + 1; m < pivot.end; ++m) {
          work_[columns_[m]] -= factor * values_[m];
        }
      }
      for (std::size_t n = row.begin; n < row.end; ++n) {
        values_[n] = work_[columns_[n]];
      }
    }
  }

  /// In place.
  void solve(Eigen::VectorXd& x) const {
    for (const Row& row : rows_) {
      for (std::size_t n = row.begin; n < row.diagonal; ++n) {
        x[columns_[row.diagonal]] -= values_[n] * x[columns_[n]];
      }
    }
    for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
      double& own = x[columns_[row->diagonal]];
      for (std::size_t n = row->diagonal + 1; n < row->end; ++n) {
        own -= values_[n] * x[columns_[n]];
      }
      own /= values_[row->diagonal];
    }
  }

private:
  /// Indices into `columns_` and `values_`.
  struct Row {
    std::size_t begin;
    std::size_t diagonal;
    std::size_t end;
  };

  /// Takes at each turn the pivot that can fill the least (Markowitz). It leaves the pattern of U
  /// in `rows`, and returns that of L.
  std::vector<std::vector<int>> eliminate(std::vector<std::set<int>>& rows,
                                          std::vector<std::set<int>>& columns) {
    std::vector<std::vector<int>> lower(rows.size());
    std::set<int> left;
    for (int n = 0; n < std::ssize(rows); ++n) {
      left.insert(n);
    }
    while (!left.empty()) {
      const int pivot =
          std::ranges::min(left, {}, [&](int n) { return rows[n].size() * columns[n].size(); });
      left.erase(pivot);
      order_.push_back(pivot);
      for (const int column : rows[pivot]) {
        columns[column].erase(pivot);
      }
      for (const int row : columns[pivot]) {
        lower[row].push_back(pivot);
        rows[row].erase(pivot);
        for (const int column : rows[pivot]) {
          if (column != row) {
            rows[row].insert(column);
            columns[column].insert(row);
          }
        }
      }
    }
    return lower;
  }

  std::vector<int> order_;  ///< Of the pivots.
  std::vector<Row> rows_;   ///< In that order.
  std::vector<int> columns_;
  std::vector<Row> pivots_;          ///< For each of `columns_`, that column's own row.
  std::vector<std::size_t> places_;  ///< Of the pattern's entries.
  std::vector<double> values_;
  std::vector<double> work_;
};

}  // namespace chyle
