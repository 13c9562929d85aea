#pragma once

#include <chyle/folding.hpp>

#include "algebra.hpp"
#include "block_cholesky.hpp"
#include "jacobian.hpp"

namespace chyle {

/// K, the sum of all laws' stiffness, over the active points. In a mirrored run each image is
/// folded onto its original. A point on a mirror counts by half, which keeps the matrix
/// symmetric, and it cannot leave the mirror.
class StiffnessMatrix {
public:
  explicit StiffnessMatrix(Model& model);

  void assemble(const Configuration& now);

  /// Whether it holds a law's estimated blocks, which may have negative eigenvalues.
  [[nodiscard]] bool estimated() const;

  /// One for each law.
  [[nodiscard]] std::vector<Jacobian>& jacobians() { return jacobians_; }

  /// Adds this share of the largest entry to the diagonal.
  void raise_diagonal(double share);

  [[nodiscard]] BlockRows rows() const { return {blocks_.data(), columns_.data(), starts_.data()}; }

  /// The row and the column of each block, row by row.
  [[nodiscard]] const std::vector<std::pair<int, int>>& pattern() const { return pattern_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }

private:
  struct Law {
    std::size_t jacobian;
    std::vector<int> destinations;  ///< Of its blocks; -1 for nowhere.
  };

  [[nodiscard]] std::pair<int, int> place_of(const Stiffness& entry) const;
  [[nodiscard]] int index_of(std::pair<int, int> place) const;
  /// Adds the entries whose destinations are in `range`.
  void add(const std::vector<Stiffness>& entries, const std::vector<int>& destinations, Range range,
           std::vector<Block>& matrix) const;

  Team& team_;
  int active_;
  Folding folding_;
  std::vector<Jacobian> jacobians_;
  std::vector<Law> laws_;  ///< Those whose stiffness changes.
  std::vector<std::pair<int, int>> pattern_;
  std::vector<int> columns_;
  std::vector<int> starts_;  ///< Of each row.
  std::vector<Block> constant_;
  std::vector<Block> blocks_;
};

}  // namespace chyle
