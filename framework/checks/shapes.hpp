#pragma once

#include "checks/fibres.hpp"

namespace chyle {

/// Watches one structure's own shape: gaps between neighbours, and room from the box's edges and
/// from its own periodic image.
class Shape {
public:
  Shape(Model& model, const Fibres& fibres);

  void inspect();

private:
  void inspect_gaps();
  void inspect_edges();
  void inspect_images();

  Model& model_;
  const Fibres& fibres_;
  std::vector<Segment> segments_;
  /// For each wall and axis, whether it started clear of its own periodic image.
  std::vector<std::array<bool, dimensions>> clear_;
};

}  // namespace chyle
