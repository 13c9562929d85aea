#include "nodal_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/errors.hpp>
#include <set>
#include <tuple>

namespace chyle {

NodalMatrix::NodalMatrix(int size, std::span<const std::array<int, 2>> pairs)
    : size_(size), ranks_(size) {
  std::vector<std::set<int>> neighbours(size);
  for (const auto [one, other] : pairs) {
    if (one < size && other < size && one != other) {
      neighbours[one].insert(other);
      neighbours[other].insert(one);
    }
  }
  // Of equal degrees, the one that changed longest ago comes first. So a chain is eliminated from
  // both ends by turns, and the processor overlaps the two.
  std::vector<int> changed(size, -1);
  const auto key_of = [&](int node) {
    return std::tuple(neighbours[node].size(), changed[node], node);
  };
  std::set<std::tuple<std::size_t, int, int>> by_degree;
  for (int node = 0; node < size; ++node) {
    by_degree.insert(key_of(node));
  }
  std::size_t operations = 0;
  while (!by_degree.empty()) {
    const int pivot = std::get<2>(by_degree.extract(by_degree.begin()).value());
    ranks_[pivot] = static_cast<int>(order_.size());
    order_.push_back(pivot);
    starts_.push_back(static_cast<int>(later_.size()));
    const std::set<int> clique = std::move(neighbours[pivot]);
    operations += clique.size() * clique.size();
    // What is left has at least this clique's triangle of work to come.
    if (operations + clique.size() * clique.size() * clique.size() / 3 > most_operations) {
      throw InputError(fmt::format(
          "The network has so many loops that one solve is past the limit of {} operations.",
          most_operations));
    }
    for (const int node : clique) {
      later_.push_back(node);
      by_degree.erase(key_of(node));
      neighbours[node].insert(clique.begin(), clique.end());
      neighbours[node].erase(node);
      neighbours[node].erase(pivot);
      changed[node] = ranks_[pivot];
      by_degree.insert(key_of(node));
    }
  }
  starts_.push_back(static_cast<int>(later_.size()));
  values.resize(size + 1 + 2 * later_.size());
  targets_.reserve(operations);
  for (int rank = 0; rank < size; ++rank) {
    for (int row = starts_[rank]; row < starts_[rank + 1]; ++row) {
      for (int column = starts_[rank]; column < starts_[rank + 1]; ++column) {
        targets_.push_back(place(later_[row], later_[column]));
      }
    }
  }
}

int NodalMatrix::place(int row, int column) const {
  if (row == column || row == size_ || column == size_) {
    return std::max(row, column);
  }
  const bool upper = ranks_[row] < ranks_[column];
  const int rank = ranks_[upper ? row : column];
  const auto found = std::lower_bound(later_.begin() + starts_[rank],
                                      later_.begin() + starts_[rank + 1], upper ? column : row);
  return size_ + 1 + 2 * static_cast<int>(found - later_.begin()) + (upper ? 0 : 1);
}

/// The diagonal ends as its inverse.
void NodalMatrix::factorise() {
  double* entries = values.data();
  double* sides = entries + size_ + 1;
  const int* target = targets_.data();
  for (int rank = 0; rank < size_; ++rank) {
    double& pivot = entries[order_[rank]];
    pivot = 1 / pivot;
    for (int row = starts_[rank]; row < starts_[rank + 1]; ++row) {
      const double factor = sides[2 * row + 1] *= pivot;
      for (int column = starts_[rank]; column < starts_[rank + 1]; ++column) {
        entries[*target++] -= factor * sides[2 * column];
      }
    }
  }
}

void NodalMatrix::solve(std::span<double> known) const {
  const double* sides = values.data() + size_ + 1;
  for (int rank = 0; rank < size_; ++rank) {
    const double own = known[order_[rank]];
    for (int n = starts_[rank]; n < starts_[rank + 1]; ++n) {
      known[later_[n]] -= sides[2 * n + 1] * own;
    }
  }
  for (int rank = size_ - 1; rank >= 0; --rank) {
    double sum = known[order_[rank]];
    for (int n = starts_[rank]; n < starts_[rank + 1]; ++n) {
      sum -= sides[2 * n] * known[later_[n]];
    }
    known[order_[rank]] = sum * values[order_[rank]];
  }
}

}  // namespace chyle
