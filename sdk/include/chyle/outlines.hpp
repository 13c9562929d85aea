#pragma once

#include <chyle/sensors.hpp>

namespace chyle {

static_assert(dimensions == 2, "This header is for flat geometry.");

/// Whether a closed curve surrounds a place. `position_of(k)` is where its point k lies.
template <class PositionOf>
[[nodiscard]] bool surrounds(const Curve& loop, const PositionOf& position_of,
                             const Vector& place) {
  bool inside = false;
  for (int from = loop.points.back(); const int to : loop.points) {
    const Vector a = position_of(from) - place;
    const Vector b = position_of(to) - place;
    inside = inside != ((a.y() > 0) != (b.y() > 0) && (left_of(a).dot(b) > 0) == (b.y() > 0));
    from = to;
  }
  return inside;
}

/// The curves that have an inside, and whose points are all held.
[[nodiscard]] inline std::vector<const Curve*> rigid_outlines(const Model& model) {
  const std::vector<bool> held = held_points(model);
  std::vector<const Curve*> found;
  for (const std::string& name : model.points.structures()) {
    for (const Curve& curve : model.points.regions().at(name).curves) {
      if (encloses(curve) && std::ranges::all_of(curve.points, [&](int k) { return held[k]; })) {
        found.push_back(&curve);
      }
    }
  }
  return found;
}

}  // namespace chyle
