#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// One force law's stiffness blocks. For a law that offers none, they come from differences of its
/// forces, on the guess that it couples each point to two neighbours each way along a curve. Where
/// that is wrong the step is less stable, and error control shortens it.
class Jacobian {
public:
  Jacobian(const ForceLaw& law, const Model& model);

  /// The same blocks, in the same order, each time.
  const std::vector<Stiffness>& at(const Configuration& now);

  /// What at() last gave.
  [[nodiscard]] const std::vector<Stiffness>& blocks() const { return blocks_; }
  [[nodiscard]] bool estimated() const { return !colours_.empty(); }
  [[nodiscard]] bool constant() const { return law_.has_constant_stiffness(); }

private:
  void choose_colours();
  void estimate(const Configuration& now);

  const ForceLaw& law_;
  const Model& model_;
  std::vector<Stiffness> blocks_;
  std::vector<int> colours_;  ///< Points of one colour are far enough apart to be nudged together.
  std::vector<int> transposes_;
  Vectors nudged_;
  Vectors base_;
  Vectors forces_;
};

}  // namespace chyle
