#pragma once

#include <array>
#include <chyle/vectors.hpp>
#include <cstdint>
#include <string>

namespace chyle {

enum class Precision : std::uint8_t { single, full };

/// What lies beyond a side of the box. A mirror is also a wall without friction.
enum class Edge : std::uint8_t { periodic, mirror, wall };

/// One direction of the grid.
struct Axis {
  int cells = 0;
  double spacing = 0;                                         ///< m
  double origin = 0;                                          ///< m
  std::array<Edge, 2> edges{Edge::periodic, Edge::periodic};  ///< At the low and the high end.
  std::array<double, 2> sliding{};  ///< m/s: how fast each wall moves along itself.

  [[nodiscard]] bool periodic() const { return edges[0] == Edge::periodic; }
  [[nodiscard]] double length() const { return cells * spacing; }
  [[nodiscard]] double end() const { return origin + length(); }
};

/// Where in its cell a value lives: the centre, the left face or the bottom face.
enum class Location : std::uint8_t { centre, x_face, y_face };

/// A staggered (MAC) grid. When `mirrored`, it covers the lower half of the box alone.
struct Grid {
  static constexpr int ghosts = 4;  ///< Layers on each side: enough for a 6-point kernel.

  Axis x;
  Axis y;
  double depth = 1;  ///< m
  bool mirrored = false;
  Precision precision = Precision::full;

  [[nodiscard]] std::int64_t cells() const { return std::int64_t{x.cells} * y.cells; }
  [[nodiscard]] double cell_area() const { return x.spacing * y.spacing; }

  /// A sum over this grid, times this, is the sum over the whole box.
  [[nodiscard]] int copies() const { return mirrored ? 2 : 1; }
  [[nodiscard]] double midline() const { return y.origin + y.length() * copies() / 2; }

  [[nodiscard]] Vector position(Location location, int i, int j) const {
    return {x.origin + (i + (location == Location::x_face ? 0 : 0.5)) * x.spacing,
            y.origin + (j + (location == Location::y_face ? 0 : 0.5)) * y.spacing};
  }

  /// A position in the whole box, or its image if that is the one on this grid.
  [[nodiscard]] Vector folded(const Vector& at) const {
    return mirrored && at.y() > midline() ? Vector(at.x(), 2 * midline() - at.y()) : at;
  }

  /// Whether a position is within the whole box. Past a periodic edge, it is.
  [[nodiscard]] bool contains(const Vector& at, double slack_in_cells = 1e-6) const {
    const auto within = [&](double value, const Axis& axis) {
      const double slack = slack_in_cells * axis.spacing;
      return axis.periodic() || (value >= axis.origin - slack && value <= axis.end() + slack);
    };
    return at.allFinite() && within(at.x(), x) && within(folded(at).y(), y);
  }

  /// For messages, in a unit that suits the box: "(0.88, 0.51) mm" and "0.0156 mm".
  [[nodiscard]] std::string in_words(const Vector& at) const;
  [[nodiscard]] std::string in_words(double length) const;

  [[nodiscard]] Grid with(Precision other) const {
    Grid copy = *this;
    copy.precision = other;
    return copy;
  }
};

/// Calls `body(float{})` or `body(double{})`, so that one generic lambda serves both precisions.
template <class Body>
decltype(auto) in_precision(Precision precision, Body&& body) {
  return precision == Precision::single ? body(float{}) : body(double{});
}

}  // namespace chyle
