#pragma once

#include <array>
#include <span>
#include <vector>

namespace chyle {

/// A matrix with the pattern of a graph, and its LU factors. Nodes are eliminated by least degree,
/// so a tree makes no fill. There is no pivoting, since conductances make the diagonal dominant.
/// Unlike Eigen's SparseLU, it allocates nothing as it factorises.
class NodalMatrix {
public:
  /// For each factorisation. A square mesh of about 20,000 nodes reaches it.
  static constexpr std::size_t most_operations = 30'000'000;

  /// Throws an InputError past that limit.
  NodalMatrix(int size, std::span<const std::array<int, 2>> pairs);

  /// The place in `values` of an entry that is on the diagonal or among the pairs. A row or a
  /// column of `size` stands for none, and has a spare place.
  [[nodiscard]] int place(int row, int column) const;

  void factorise();
  void solve(std::span<double> known) const;

  std::vector<double> values;

private:
  int size_;
  std::vector<int> order_;
  std::vector<int> ranks_;   ///< Each node's place in `order_`.
  std::vector<int> starts_;  ///< In `later_`, by rank.
  /// Each pivot's neighbours that outlast it. The n-th has its two entries from size + 1 + 2 n.
  std::vector<int> later_;
  std::vector<int> targets_;  ///< What elimination changes, in its order.
};

}  // namespace chyle
