#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// One force law's stiffness blocks. For a law that offers none, they come from differences of its
/// forces, on the guess that it couples each point to two neighbours each way along a curve, and
/// to the corners of its triangles. Where that is wrong the step is less stable, and error control
/// shortens it.
class Jacobian {
public:
  Jacobian(const Member& member, const Model& model);

  /// The same blocks, in the same order, each time.
  const std::vector<Stiffness>& at(const Configuration& now);

  [[nodiscard]] const Member& member() const { return member_; }

  /// What at() last gave.
  [[nodiscard]] const std::vector<Stiffness>& blocks() const { return blocks_; }
  [[nodiscard]] bool estimated() const { return !colours_.empty(); }
  [[nodiscard]] bool constant() const { return law_.has_constant_stiffness(); }

private:
  void choose_colours();
  void estimate(const Configuration& now);

  const Member& member_;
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
