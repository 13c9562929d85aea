#pragma once

// The flat part of <chyle/grid.hpp>.

#include <chyle/axis.hpp>
#include <chyle/vectors.hpp>
#include <cmath>
#include <string>

namespace chyle {

/// One end of one axis.
struct BoxSide {
  int axis;  ///< The one that crosses this side: 0 for x.
  int end;   ///< 0 for the low end.

  [[nodiscard]] constexpr int index() const { return 2 * axis + end; }
  [[nodiscard]] constexpr int along() const { return 1 - axis; }  ///< The axis that runs along it.
  [[nodiscard]] constexpr int outward() const { return 2 * end - 1; }
  [[nodiscard]] constexpr const char* name() const {
    return std::array{"left", "right", "bottom", "top"}[index()];
  }
};

inline constexpr std::array<BoxSide, 4> box_sides{{{0, 0}, {0, 1}, {1, 0}, {1, 1}}};

/// Where in its cell a value lives: the centre, the left face or the bottom face.
enum class Location : std::uint8_t { centre, x_face, y_face };

/// A staggered (MAC) grid. When `mirrored`, it covers the lower half of the box alone.
///
/// An `axisymmetric` grid is a mirrored one whose depth varies: each half of the box stands for
/// half of the round body, so at a distance r from the midline the depth is pi r. Code that
/// multiplies `depth` by weight() is right in both geometries.
struct Grid {
  static constexpr int ghosts = 4;  ///< Layers on each side: enough for a 6-point kernel.
  static constexpr double most_cells = 1 << 28;

  Axis x;
  Axis y;
  double depth = 1;  ///< m. In round geometry, that at the box's bottom.
  bool mirrored = false;
  Precision precision = Precision::full;
  bool axisymmetric = false;

  [[nodiscard]] std::int64_t cells() const { return std::int64_t{x.cells} * y.cells; }
  /// A config with no [domain] has a grid of no cells.
  [[nodiscard]] bool empty() const { return x.cells == 0; }
  [[nodiscard]] double cell_area() const { return x.spacing * y.spacing; }
  [[nodiscard]] Vector periods() const { return {x.period(), y.period() * copies()}; }
  [[nodiscard]] Vector in_cells(const Vector& span) const {
    return {span.x() / x.spacing, span.y() / y.spacing};
  }

  [[nodiscard]] const Axis& axis(int index) const { return index == 0 ? x : y; }
  /// The top of a mirrored grid is the midline, and the whole box's top is like its bottom.
  [[nodiscard]] Edge edge(BoxSide side) const { return axis(side.axis).edges[side.end]; }
  [[nodiscard]] bool has(Edge kind) const {
    return x.edges[0] == kind || x.edges[1] == kind || y.edges[0] == kind || y.edges[1] == kind;
  }

  /// Whether fluid may enter or leave through a side, or through any.
  [[nodiscard]] bool open(BoxSide side) const {
    return edge(side) == Edge::velocity || edge(side) == Edge::pressure;
  }
  [[nodiscard]] bool open() const { return has(Edge::velocity) || has(Edge::pressure); }

  /// Whether a side sets the velocity along itself by friction: a wall or a velocity edge.
  [[nodiscard]] bool no_slip(BoxSide side) const {
    return edge(side) == Edge::wall || edge(side) == Edge::velocity;
  }

  /// A sum over this grid, times this, is the sum over the whole box.
  [[nodiscard]] int copies() const { return mirrored ? 2 : 1; }
  [[nodiscard]] double midline() const { return y.origin + y.length() * copies() / 2; }

  /// The depth at a height in the whole box, over `depth`.
  [[nodiscard]] double weight(double height) const {
    return axisymmetric ? std::abs(midline() - height) / y.length() : 1;
  }
  /// The same for a row of values, and for the k-th face on a side.
  [[nodiscard]] double weight(Location location, int j) const {
    return axisymmetric ? std::abs(rows_from_midline(location, j)) / y.cells : 1;
  }
  [[nodiscard]] double weight(BoxSide side, int k) const {
    return side.axis == 0 ? weight(Location::centre, k)
                          : weight(Location::y_face, side.end * y.cells);
  }
  /// Over the box.
  [[nodiscard]] double mean_weight() const { return axisymmetric ? 0.5 : 1; }
  /// The area of a face on a side, over that of a cut through the middle of the cell beside it.
  [[nodiscard]] double widening(BoxSide side) const {
    return side.axis == 0 ? 1
                          : weight(side, 0) / weight(Location::centre, side.end * (y.cells - 1));
  }

  /// 1/m: the slope of the weight along y, over the weight. It is 0 when flat, and on the axis.
  [[nodiscard]] double flare(Location location, int j) const {
    const double rows = rows_from_midline(location, j);
    return axisymmetric && rows != 0 ? -1 / (rows * y.spacing) : 0;
  }
  /// The divergence in row j of a flux along y, from its values on the row's two faces.
  [[nodiscard]] double divergence_along_y(double below, double above, int j) const {
    return (above - below) / y.spacing + flare(Location::centre, j) * (above + below) / 2;
  }
  [[nodiscard]] double rows_from_midline(Location location, int j) const {
    return y.cells * copies() / 2.0 - j - (location == Location::y_face ? 0 : 0.5);
  }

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

  /// @name For code that serves both dimensions
  ///@{
  [[nodiscard]] Index shape() const { return {x.cells, y.cells}; }
  [[nodiscard]] Vector spacings() const { return {x.spacing, y.spacing}; }
  /// Of the whole box: its lowest corner, its sides, and its middle.
  [[nodiscard]] Vector corner() const { return {x.origin, y.origin}; }
  [[nodiscard]] Vector size() const { return {x.length(), y.length() * copies()}; }
  [[nodiscard]] Vector middle() const { return corner() + size() / 2; }
  /// A cell's area, or in 3D its volume. Times `depth`, it is a volume in both.
  [[nodiscard]] double cell_size() const { return cell_area(); }
  /// Whether the grid covers only the lower half of the box along an axis.
  [[nodiscard]] bool mirrors(int axis) const { return mirrored && axis == 1; }
  /// m/s: one component of a wall's velocity. It must be one along the wall.
  [[nodiscard]] double sliding(BoxSide side, int /*component*/) const {
    return axis(side.axis).sliding[side.end];
  }
  [[nodiscard]] Vector place(Location location, const Index& at) const {
    return position(location, at[0], at[1]);
  }
  [[nodiscard]] double weight_at(const Vector& at) const { return weight(at.y()); }
  [[nodiscard]] double weight_at(Location location, const Index& at) const {
    return weight(location, at[1]);
  }
  ///@}

  /// For messages, in a unit that suits the box: "(0.88, 0.51) mm" and "0.0156 mm".
  [[nodiscard]] std::string in_words(const Vector& at) const;
  [[nodiscard]] std::string in_words(double length) const;

  /// For messages about what is not symmetric in a mirrored grid.
  [[nodiscard]] std::string symmetry_advice() const {
    return axisymmetric ? "A round box needs the same on both sides of its axis."
                        : "Set domain.mirror = false.";
  }

  [[nodiscard]] Grid with(Precision other) const {
    Grid copy = *this;
    copy.precision = other;
    return copy;
  }
};

}  // namespace chyle
