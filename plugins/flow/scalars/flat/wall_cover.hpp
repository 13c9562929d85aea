#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// The share of each cell's volume that lies inside some curves: within an odd number of them. A
/// curve from edge to edge has its inside above it, or to its left.
class WallCover {
public:
  WallCover(const Setup& setup, const Region& wall)
      : grid_(setup.grid()), segments_(wall.segments()) {
    if (wall.curves.empty()) {
      setup.reject("wall", "has no curve of its own. Name a whole structure, such as vessel.");
    }
    for (const Curve& curve : wall.curves) {
      if (curve.period.y() != 0) {
        setup.reject(
            "wall",
            "has a curve that closes through the top and the bottom, and so has no inside.");
      }
      if (!curve.closed) {
        close_along_edges(curve.points.front(), -1, setup);
        close_along_edges(curve.points.back(), 1, setup);
      }
    }
  }

  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }

  /// Column by column. Each piece of a curve covers all that is above it, with the sign of its
  /// direction.
  void find(const Vectors& position, std::vector<double>& shares) const {
    std::ranges::fill(shares, 0.0);
    for (const Segment& segment : segments_) {
      add_line(position.col(segment.from), segment.span(position), shares);
    }
    for (const auto& [point, direction, edge] : ends_) {
      const Vector at = position.col(point);
      const Vector corner(grid_.x.origin, edge.y());
      const Vector landing(std::isnan(edge.x()) ? at.x() : edge.x(), edge.y());
      const Vector beside(landing.x(), at.y());
      for (const auto& [from, to] : {std::pair(at, beside), std::pair(landing, corner)}) {
        add_line(direction > 0 ? from : to, direction * (to - from), shares);
      }
    }
    for (std::span rest = shares; !rest.empty(); rest = rest.subspan(grid_.y.cells)) {
      double sum = 0;
      for (double& share : rest.first(grid_.y.cells)) {
        sum += share;
        share = std::abs(sum - 2 * std::round(sum / 2));
        share = share < 1e-9 ? 0 : share > 1 - 1e-9 ? 1 : share;
      }
    }
  }

private:
  /// The end of an open curve is joined to the box's left side, by way of its top or its bottom.
  struct End {
    int point;
    double direction;  ///< 1 at the curve's last point, and -1 at its first.
    Vector edge;       ///< The x of its side, or NaN; and the y of that way.
  };

  void close_along_edges(int point, double direction, const Setup& setup) {
    const Vector at = setup.points().start(point);
    const double top = grid_.y.origin + grid_.y.length() * grid_.copies();
    const auto near = [&](int axis, double side) {
      return !grid_.axis(axis).periodic() &&
             std::abs(at[axis] - side) < 0.75 * grid_.axis(axis).spacing;
    };
    if (near(0, grid_.x.origin) || near(0, grid_.x.end())) {
      ends_.push_back(
          {point, direction, {near(0, grid_.x.origin) ? grid_.x.origin : grid_.x.end(), top}});
    } else if (near(1, grid_.y.origin) || near(1, top)) {
      ends_.push_back({point, direction, {NAN, near(1, top) ? top : grid_.y.origin}});
    } else {
      setup.reject(
          "wall",
          "has a curve that ends at " + grid_.in_words(at) +
              ", so the solute would go round it. It must close, or run from edge to edge.");
    }
  }

  /// Adds to each cell how much more of it is covered than of the cell below.
  void add_line(const Vector& start, const Vector& span, std::vector<double>& steps) const {
    const Vector from = grid_.in_cells(start - Vector(grid_.x.origin, grid_.y.origin));
    const Vector reach = grid_.in_cells(span);
    if (reach.x() == 0 || !(from.norm() + reach.norm() < 1e7)) {
      return;  // it is upright, or the step has blown up
    }
    const int rows = grid_.y.cells;
    const auto [left, right] = std::minmax({from.x(), from.x() + reach.x()});
    for (int column = static_cast<int>(std::floor(left)); column < right; ++column) {
      const int i =
          grid_.x.periodic() ? (column % grid_.x.cells + grid_.x.cells) % grid_.x.cells : column;
      const double low = std::max<double>(left, column);
      const double width = std::min(right, column + 1.0) - low;
      const int pieces =
          1 + static_cast<int>(std::min(4 * width * std::abs(reach.y() / reach.x()), 1e4));
      for (int n = 0; n < pieces && i >= 0 && i < grid_.x.cells; ++n) {
        double y = from.y() + (low + (n + 0.5) / pieces * width - from.x()) / reach.x() * reach.y();
        const double signed_width = std::copysign(width / pieces, reach.x());
        const double laps = grid_.y.periodic() ? std::floor(y / rows) : 0;
        y = std::clamp<double>(y - laps * rows, 0, rows);
        const int j = std::min(static_cast<int>(y), rows - 1);
        const double weight = std::lerp(grid_.weight(Location::y_face, j),
                                        grid_.weight(Location::y_face, j + 1), (y - j + 1) / 2);
        const double above = (j + 1 - y) * weight / grid_.weight(Location::centre, j);
        double* cells = &steps[static_cast<std::size_t>(i) * rows];
        cells[0] -= laps * signed_width;
        cells[j] += above * signed_width;
        if (j + 1 < rows) {
          cells[j + 1] += (1 - above) * signed_width;
        }
      }
    }
  }

  const Grid& grid_;
  std::vector<Segment> segments_;
  std::vector<End> ends_;
};

}  // namespace chyle
