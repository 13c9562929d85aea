#pragma once

// The 3D part of <chyle/grid.hpp>.

#include <algorithm>
#include <chyle/axis.hpp>
#include <chyle/vectors.hpp>
#include <cmath>
#include <string>

namespace CHYLE_SPACE {

/// One end of one axis.
struct BoxSide {
  int axis;  ///< The one that crosses this side: 0 for x.
  int end;   ///< 0 for the low end.

  [[nodiscard]] constexpr int index() const { return 2 * axis + end; }
  [[nodiscard]] constexpr int outward() const { return 2 * end - 1; }
  [[nodiscard]] constexpr const char* name() const {
    return std::array{"left", "right", "bottom", "top", "back", "front"}[index()];
  }
};

inline constexpr std::array<BoxSide, 6> box_sides{{{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1}}};

/// Where in its cell a value lives: the centre, or the left, the bottom or the back face.
enum class Location : std::uint8_t { centre, x_face, y_face, z_face };

/// A staggered (MAC) grid. Along an axis that it mirrors, it covers the lower half of the box
/// alone. Its members mean what the flat grid's do. Depths and weights are all 1.
struct Grid {
  static constexpr int ghosts = 4;
  static constexpr double most_cells = 1 << 28;
  static constexpr double depth = 1;
  static constexpr bool axisymmetric = false;

  Axis x;
  Axis y;
  Axis z;
  std::array<bool, 3> halved{};  ///< Along y, along z, or both. Read it by mirrors().
  Precision precision = Precision::full;
  /// m/s: how fast each wall moves along the second of its two axes. Read it by sliding().
  std::array<double, box_sides.size()> second_sliding{};

  [[nodiscard]] const Axis& axis(int index) const { return index == 0 ? x : index == 1 ? y : z; }
  [[nodiscard]] std::int64_t cells() const { return std::int64_t{x.cells} * y.cells * z.cells; }
  [[nodiscard]] bool empty() const { return x.cells == 0; }
  [[nodiscard]] Index shape() const { return {x.cells, y.cells, z.cells}; }
  [[nodiscard]] Vector spacings() const { return {x.spacing, y.spacing, z.spacing}; }
  [[nodiscard]] double cell_size() const { return x.spacing * y.spacing * z.spacing; }
  [[nodiscard]] Vector in_cells(const Vector& span) const { return span.cwiseQuotient(spacings()); }

  [[nodiscard]] Vector corner() const { return {x.origin, y.origin, z.origin}; }
  [[nodiscard]] Vector size() const {
    return {x.length(), y.length() * (halved[1] ? 2 : 1), z.length() * (halved[2] ? 2 : 1)};
  }
  [[nodiscard]] Vector middle() const { return corner() + size() / 2; }
  [[nodiscard]] Vector periods() const { return {x.period(), y.period(), z.period()}; }
  [[nodiscard]] bool mirrors(int axis) const { return halved[axis]; }
  [[nodiscard]] int copies() const { return (halved[1] ? 2 : 1) * (halved[2] ? 2 : 1); }

  [[nodiscard]] Edge edge(BoxSide side) const { return axis(side.axis).edges[side.end]; }
  [[nodiscard]] bool has(Edge kind) const {
    return std::ranges::any_of(box_sides, [&](BoxSide side) { return edge(side) == kind; });
  }
  [[nodiscard]] bool open(BoxSide side) const {
    return edge(side) == Edge::velocity || edge(side) == Edge::pressure;
  }
  [[nodiscard]] bool open() const { return has(Edge::velocity) || has(Edge::pressure); }
  [[nodiscard]] bool no_slip(BoxSide side) const {
    return edge(side) == Edge::wall || edge(side) == Edge::velocity;
  }
  [[nodiscard]] double sliding(BoxSide side, int component) const {
    const bool first = component == (side.axis == 0 ? 1 : 0);
    return first ? axis(side.axis).sliding[side.end] : second_sliding[side.index()];
  }

  [[nodiscard]] static double weight(BoxSide /*side*/, int /*k*/) { return 1; }
  [[nodiscard]] static double weight_at(const Vector& /*at*/) { return 1; }
  [[nodiscard]] static double weight_at(Location /*location*/, const Index& /*at*/) { return 1; }
  [[nodiscard]] static double flare(Location /*location*/, int /*row*/) { return 0; }
  [[nodiscard]] static double mean_weight() { return 1; }
  [[nodiscard]] static double widening(BoxSide /*side*/) { return 1; }

  [[nodiscard]] Vector place(Location location, const Index& at) const {
    const auto along = [&](const Axis& axis, int index, Location faces) {
      return axis.origin + (index + (location == faces ? 0 : 0.5)) * axis.spacing;
    };
    return {along(x, at[0], Location::x_face), along(y, at[1], Location::y_face),
            along(z, at[2], Location::z_face)};
  }

  [[nodiscard]] Vector folded(Vector at) const {
    for (const int direction : {1, 2}) {
      const double plane = axis(direction).end();
      at[direction] =
          halved[direction] && at[direction] > plane ? 2 * plane - at[direction] : at[direction];
    }
    return at;
  }

  [[nodiscard]] bool contains(const Vector& at, double slack_in_cells = 1e-6) const {
    const Vector cells = in_cells(folded(at) - corner());
    return at.allFinite() && std::ranges::all_of(axes, [&](int a) {
             return axis(a).periodic() ||
                    (cells[a] >= -slack_in_cells && cells[a] <= axis(a).cells + slack_in_cells);
           });
  }

  [[nodiscard]] std::string in_words(const Vector& at) const;
  [[nodiscard]] std::string in_words(double length) const;

  [[nodiscard]] std::string symmetry_advice() const {
    return halved[1] && halved[2] ? "Set domain.mirror or domain.mirror_z to false."
           : halved[2]            ? "Set domain.mirror_z = false."
                                  : "Set domain.mirror = false.";
  }

  [[nodiscard]] Grid with(Precision other) const {
    Grid copy = *this;
    copy.precision = other;
    return copy;
  }
};

}  // namespace CHYLE_SPACE
