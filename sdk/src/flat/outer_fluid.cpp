#include "outer_fluid.hpp"

#include <chyle/curve_gauge.hpp>
#include <chyle/outlines.hpp>

namespace chyle {
namespace {

constexpr int blur = 3;  // cells: the reach of the widest kernel

}  // namespace

OuterFluid::OuterFluid(const Model& model) : model_(model), grid_(model.grid) {
  const double box = grid_.x.length() * grid_.y.length() * grid_.copies();
  for (const Curve* curve : rigid_outlines(model)) {
    if (curve->area(model.state.position) > box / 2) {  // a container, whose inside is the flow
      rings_.clear();
      return;
    }
    rings_.push_back({curve->points, is_clockwise(model.points, *curve) ? -1 : 1});
  }
  if (!rings_.empty()) {
    covers_.resize(grid_.y.cells, grid_.x.cells);
  }
}

double OuterFluid::mean(const Field& field) {
  // A step that blew up may have left points anywhere.
  const auto sane = [&](int k) { return in_cells(k).cwiseAbs().sum() < 1e9; };
  if (rings_.empty() || !std::ranges::all_of(rings_, [&](const Ring& ring) {
        return std::ranges::all_of(ring.points, sane);
      })) {
    return 0;
  }
  covers_.setZero();
  for (const Ring& ring : rings_) {
    cover_inside(ring);
    cover_near(ring);
  }
  double sum = 0;
  double volume = 0;
  for_each_cell(grid_, [&](int i, int j) {
    const double weight =
        covers_(j, i) == 0 ? grid_.weight(grid_.position(Location::centre, i, j).y()) : 0;
    sum += weight * field(i, j);
    volume += weight;
  });
  return volume > 0 ? sum / volume : 0;
}

/// The winding number: each segment adds to the cells above it, or takes from them.
void OuterFluid::cover_inside(const Ring& ring) {
  double top = -HUGE_VAL;
  for (const int k : ring.points) {
    top = std::max(top, in_cells(k).y());
  }
  for (Vector from = in_cells(ring.points.back()); const int k : ring.points) {
    const Vector to = in_cells(k);
    const int count = to.x() > from.x() ? ring.turn : -ring.turn;
    for (int i = static_cast<int>(std::ceil(std::min(from.x(), to.x())));
         i < std::max(from.x(), to.x()); ++i) {
      const double y = std::lerp(from.y(), to.y(), (i - from.x()) / (to.x() - from.x()));
      for (int j = static_cast<int>(std::ceil(y)); j <= top; ++j) {
        cover(i, j, count);
      }
    }
    from = to;
  }
}

void OuterFluid::cover_near(const Ring& ring) {
  for (const int k : ring.points) {
    const Eigen::Vector2i low = (in_cells(k).array() - blur).ceil().cast<int>();
    for (int i = 0; i < 2 * blur; ++i) {
      for (int j = 0; j < 2 * blur; ++j) {
        cover(low.x() + i, low.y() + j, 1);
      }
    }
  }
}

void OuterFluid::cover(int i, int j, int count) {
  const auto on_grid = [](int& n, const Axis& axis) {
    n = axis.periodic() ? (n % axis.cells + axis.cells) % axis.cells : n;
    return n >= 0 && n < axis.cells;
  };
  if (on_grid(i, grid_.x) && on_grid(j, grid_.y)) {
    covers_(j, i) += count;
  }
}

Vector OuterFluid::in_cells(int point) const {
  return grid_.in_cells(model_.state.position.col(point) - grid_.position(Location::centre, 0, 0));
}

}  // namespace chyle
