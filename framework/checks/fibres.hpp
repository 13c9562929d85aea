#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// A structure's curves as the checks see them: the walls that must hold fluid.
struct Fibres {
  /// Cells. With neighbours further apart, fluid passes between them.
  static constexpr double widest_gap = 1.5;

  std::string name;
  const Region* whole;
  /// Curves, cut at their braces. A brace is a long spring from a point that already lies on a
  /// wall, such as a muscle across a vessel; fluid is meant to pass it.
  std::vector<Curve> walls;
  bool misplaced = false;  ///< It starts outside the box, or larger: no other warning would help.
};

/// One for each structure.
[[nodiscard]] std::vector<Fibres> fibres_of(const Model& model);

/// The segments of one curve.
[[nodiscard]] std::vector<Segment> segments_of(const Curve& curve);

}  // namespace chyle
