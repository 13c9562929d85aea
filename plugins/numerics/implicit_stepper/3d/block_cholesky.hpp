#pragma once

#include <chyle/team.hpp>
#include <chyle/vectors.hpp>
#include <memory>
#include <vector>

namespace chyle {

using Block = Matrix;

/// L D L^T of a sparse symmetric matrix of 3 x 3 blocks, whose pattern is fixed. Surfaces fill in,
/// so this is Eigen's factor, in the order of approximate minimum degree. Its methods are those of
/// the flat one.
class BlockCholesky {
public:
  /// How many neighbours a point is best predicted from.
  static constexpr int band = 6;

  BlockCholesky() = default;
  BlockCholesky(std::vector<std::vector<int>> neighbours, const std::vector<int>& members,
                Team& team);

  [[nodiscard]] int slot(int row, int column) const;
  [[nodiscard]] int slots() const { return static_cast<int>(rows_.size()); }

  template <class Fill>
  bool factorise(const Fill& fill) {
    fill(Range{0, slots()}, blocks_.data());
    return factorise_blocks();
  }

  void solve(Vector* x) const;

private:
  class Factor;

  bool factorise_blocks();

  std::vector<int> rank_;    ///< When each point is eliminated.
  std::vector<int> starts_;  ///< Each column's first slot, in that order.
  std::vector<int> rows_;    ///< Each slot's rank. They rise to the diagonal.
  std::vector<Block> blocks_;
  std::shared_ptr<Factor> factor_;
};

}  // namespace chyle
