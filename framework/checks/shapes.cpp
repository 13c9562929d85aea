#include "checks/shapes.hpp"

#include <fmt/format.h>

namespace chyle {
namespace {

// In cells. A kernel reaches two, so the fluid in a thinner film no longer drains as it should.
constexpr double pressed = 1;
constexpr double clear = 2;

/// Cells between a curve and its periodic image, along an axis. `position(k)` is point k's.
template <class Position>
double room_to_image(const Curve& curve, const Axis& axis, const Position& position) {
  double low = INFINITY;
  double high = -INFINITY;
  for (const int k : curve.points) {
    low = std::min(low, position(k));
    high = std::max(high, position(k));
  }
  return (axis.length() - (high - low)) / axis.spacing;
}

}  // namespace

Shape::Shape(Model& model, const Fibres& fibres) : model_(model), fibres_(fibres) {
  for (const Curve& wall : fibres.walls) {
    const std::vector<Segment> segments = segments_of(wall);
    segments_.insert(segments_.end(), segments.begin(), segments.end());
    auto& clear_along = clear_.emplace_back();
    for (const int direction : axes) {
      const Axis& axis = model.grid.axis(direction);
      const auto start = [&](int k) { return model.points.start(k)[direction]; };
      // An open curve that starts by spanning the box is a channel's wall, and is meant to.
      const bool body = encloses(wall);
      clear_along[direction] = axis.periodic() && wall.period[direction] == 0 &&
                               (body || room_to_image(wall, axis, start) > 2 * clear);
    }
  }
}

void Shape::inspect() {
  inspect_gaps();
  inspect_edges();
  inspect_images();
}

void Shape::inspect_gaps() {
  State& state = model_.state;
  const Grid& grid = model_.grid;
  const Segment* widest = nullptr;
  double squared = Fibres::widest_gap * Fibres::widest_gap;
  for (const Segment& segment : segments_) {
    if (const double own = grid.in_cells(segment.span(state.position)).squaredNorm();
        own > squared) {
      squared = own;
      widest = &segment;
    }
  }
  if (widest == nullptr || state.has_warned("sparse_points", fibres_.name) ||
      state.has_warned("stretched", fibres_.name)) {
    return;
  }
  const double gap = std::sqrt(squared);
  const std::size_t count = fibres_.whole->points.size();
  const std::string where = grid.in_words(Vector(state.position.col(widest->from)));
  const double enough = std::ceil(2 * gap * static_cast<double>(count));
  if (state.time == 0) {
    state.warn({"sparse_points", fibres_.name,
                fmt::format("Neighbours on {} lie up to {:.2g} cells apart, near {}, so fluid "
                            "passes between them.",
                            fibres_.name, gap, where),
                fmt::format("Give it about {:.0f} points in place of {}, which puts them half a "
                            "cell apart.",
                            enough, count)});
  } else {
    state.warn({"stretched", fibres_.name,
                fmt::format("{} has stretched until neighbours lie {:.2g} cells apart, near {}, so "
                            "fluid passes between them.",
                            fibres_.name, gap, where),
                fmt::format("If it is meant to stretch so far, give it at least {:.0f} points in "
                            "place of {}. If not, its load is too large for its stiffness.",
                            enough, count)});
  }
}

void Shape::inspect_edges() {
  State& state = model_.state;
  const Grid& grid = model_.grid;
  for (const BoxSide side : box_sides) {
    const int direction = side.axis;
    const Axis& axis = grid.axis(direction);
    // A mirrored grid's top is the box's midline, where curves are meant to meet their images.
    if (axis.periodic() || (grid.mirrors(direction) && side.end == 1)) {
      continue;
    }
    const double edge = side.end == 0 ? axis.origin : axis.end();
    for (const int k : *fibres_.whole) {
      if (std::abs(state.position(direction, k) - edge) < pressed * axis.spacing &&
          std::abs(model_.points.start(k)[direction] - edge) > 2 * clear * axis.spacing &&
          !state.has_warned("against_edge", fibres_.name)) {
        state.warn(
            {"against_edge", fibres_.name,
             fmt::format("{} is pressed against the {} edge of the box, near {}.", fibres_.name,
                         side.name(), grid.in_words(Vector(state.position.col(k)))),
             "The box now shapes it. Enlarge the box, or lower the load."});
      }
    }
  }
}

void Shape::inspect_images() {
  State& state = model_.state;
  for (std::size_t wall = 0; wall < clear_.size(); ++wall) {
    for (const int direction : axes) {
      const auto now = [&](int k) { return state.position(direction, k); };
      if (clear_[wall][direction] &&
          room_to_image(fibres_.walls[wall], model_.grid.axis(direction), now) < clear &&
          !state.has_warned("periodic_image", fibres_.name)) {
        state.warn({"periodic_image", fibres_.name,
                    fmt::format("{} fills the box along {}, and reaches its own periodic image.",
                                fibres_.name, axis_name(direction)),
                    "The box now shapes it. Enlarge the box, or lower the load."});
      }
    }
  }
}

}  // namespace chyle
