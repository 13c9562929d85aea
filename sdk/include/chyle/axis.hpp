#pragma once

#include <array>
#include <cstdint>

namespace chyle {

enum class Precision : std::uint8_t { single, full };

/// Calls `body(float{})` or `body(double{})`, so that one generic lambda serves both precisions.
template <class Body>
decltype(auto) in_precision(Precision precision, Body&& body) {
  return precision == Precision::single ? body(float{}) : body(double{});
}

/// What lies beyond a side of the box. A mirror is also a wall without friction. The last two are
/// open: one has a given velocity, and the other a given pressure and no velocity along itself.
enum class Edge : std::uint8_t { periodic, mirror, wall, velocity, pressure };

/// One direction of the grid.
struct Axis {
  int cells = 0;
  double spacing = 0;                                         ///< m
  double origin = 0;                                          ///< m
  std::array<Edge, 2> edges{Edge::periodic, Edge::periodic};  ///< At the low and the high end.
  /// m/s: how fast each wall moves along itself. In 3D, that is along the first of its two axes.
  std::array<double, 2> sliding{};

  [[nodiscard]] bool periodic() const { return edges[0] == Edge::periodic; }
  [[nodiscard]] double length() const { return cells * spacing; }
  [[nodiscard]] double period() const { return periodic() ? length() : 0; }
  [[nodiscard]] double end() const { return origin + length(); }

  /// Whether the flow across one end is known beforehand: at a mirror, a wall or a velocity edge.
  [[nodiscard]] bool prescribed(int which) const {
    return !periodic() && edges[which] != Edge::pressure;
  }

  /// The faces across this axis whose velocity is unknown run from the first to before the end.
  [[nodiscard]] int first_free_face() const { return prescribed(0) ? 1 : 0; }
  [[nodiscard]] int end_of_free_faces() const {
    return cells + (edges[1] == Edge::pressure ? 1 : 0);
  }
};

}  // namespace chyle
