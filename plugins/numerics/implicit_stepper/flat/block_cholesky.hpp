#pragma once

#include <chyle/team.hpp>
#include <chyle/vectors.hpp>
#include <vector>

namespace chyle {

using Block = Eigen::Matrix2d;

/// L D L^T of a sparse symmetric matrix of 2 x 2 blocks, whose pattern is fixed. Along a curve it
/// is a banded factor. Eigen's own sparse factors work entry by entry, and allocate.
class BlockCholesky {
public:
  /// The rows below the diagonal, in the columns that have loops of their own.
  static constexpr int band = 4;

  BlockCholesky() = default;

  /// `neighbours[k]` holds the other points that k is coupled to, in any order, and `members[k]` is
  /// the thread that it falls to. Points that join two threads' are left to the end, and to one.
  BlockCholesky(std::vector<std::vector<int>> neighbours, std::vector<int> members, Team& team);

  /// Where a block is kept, or -1 if its transpose is kept in its place.
  [[nodiscard]] int slot(int row, int column) const;

  [[nodiscard]] int slots() const { return static_cast<int>(rows_.size()); }

  /// Factorises the matrix that calls of `fill(slots, blocks)` write. False if it is not positive
  /// definite.
  template <class Fill>
  bool factorise(const Fill& fill) {
    team_->run([&](int member) {
      fill(slots_of(member), blocks_.data());
      definite_[member] = factorise_columns(member) ? 1 : 0;
    });
    fill(slots_of(team_->size()), blocks_.data());
    return factorise_joints();
  }

  /// In place, for one vector at each point.
  void solve(Vector* x) const;

private:
  void eliminate(std::vector<std::vector<int>>& neighbours, const std::vector<int>& members);
  [[nodiscard]] Range slots_of(int member) const {
    return {starts_[firsts_[member]], starts_[firsts_[member + 1]]};
  }
  bool factorise_columns(int member);
  bool factorise_joints();
  void update_band(int column);
  void update(int column, Range slots);
  void sweep_forward(Vector* x, int member) const;
  void sweep_back(Vector* x, int member) const;

  Team* team_ = nullptr;
  std::vector<Block> blocks_;   ///< L, with the inverses of D on its diagonal.
  std::vector<int> firsts_;     ///< Each thread's first column, then the joints', then the end.
  std::vector<int> stops_;      ///< Where each column's own thread stops: at the joints' rows.
  std::vector<char> banded_;    ///< Whether a column's rows are just the next `band`.
  std::vector<char> definite_;  ///< For each thread.
  std::vector<int> crossing_;   ///< The columns that have such rows.
  std::vector<int> rank_;       ///< When each point is eliminated.
  std::vector<int> starts_;     ///< Each column's first slot, which is its diagonal, in that order.
  std::vector<int> rows_;       ///< Each slot's point.
};

}  // namespace chyle
