#pragma once

#include <fmt/format.h>

#include <chyle/outlines.hpp>

#include "pressure_tap.hpp"

namespace chyle {

/// A gauge's places, where a wall may be in the way of the pressure.
class PressureTaps {
public:
  PressureTaps(Setup& setup, int count) : model_(setup.model()) {
    const WallProbe probe(setup);
    for (int n = 0; n < count; ++n) {
      taps_.emplace_back(model_, probe);
    }
  }

  /// As PressureTap::read().
  [[nodiscard]] std::optional<double> read(int n, const Vector& place) const {
    return taps_[n].read(place);
  }

  void require_clear(const Setup& setup, const char* setting, int n, const Vector& middle) const {
    const auto reading = read(n, middle);
    if (reading && std::isnan(*reading)) {
      setup.reject(setting, fmt::format("reads the pressure at {}, by a rigid wall, which takes "
                                        "about six cells of open fluid. Use a finer grid, or a "
                                        "place where the passage is wider.",
                                        model_.grid.in_words(middle)));
    }
    if (!reading && PointBins(model_).any_within(middle, std::sqrt(model_.grid.cell_area()))) {
      setup.reject(setting, fmt::format("reads the pressure at {}, on a thin wall, where it is a "
                                        "blend of the two sides'. Give a place further off, or a "
                                        "line across the flow. wall_stress reads each side.",
                                        model_.grid.in_words(middle)));
    }
  }

private:
  const Model& model_;
  std::vector<PressureTap> taps_;
};

/// Whether a closed curve surrounds a place, or one of its periodic images, at present.
inline bool lies_within(const Model& model, const Curve& curve, const Vector& place) {
  const Vectors& position = model.state.position;
  Vector middle = Vector::Zero();
  for (const int k : curve.points) {
    middle += position.col(k) / static_cast<double>(curve.points.size());
  }
  return surrounds(
      curve, [&](int k) { return Vector(position.col(k)); },
      middle + offset_between(model.grid, middle, place));
}

/// Where a port's fluid enters.
inline Vector mouth_of(const Port& port) {
  const Grid& grid = port.footprint.grid();
  std::pair<int, int> peak{0, 0};
  for_each_cell(grid, [&](int i, int j) {
    peak = port.footprint(i, j) > port.footprint(peak.first, peak.second) ? std::pair(i, j) : peak;
  });
  return grid.position(Location::centre, peak.first, peak.second);
}

/// The first point of the rigid closed curve, if any, that seals a place off from every port. It
/// would hold any pressure, so the level within is left to the step and the kernel. A place on it
/// is outside.
inline std::optional<int> seal_round(const Model& model, const Vector& place) {
  const double margin = 0.5 * std::sqrt(model.grid.cell_area());
  for (const Curve* curve : rigid_outlines(model)) {
    const auto within = [&](const Vector& at) { return lies_within(model, *curve, at); };
    const auto well_within = [&](BoxSide side) {
      return within(place + margin * side.outward() * Vector::Unit(side.axis));
    };
    if (std::ranges::all_of(box_sides, well_within) &&
        std::ranges::none_of(model.ports, within, mouth_of)) {
      return curve->points[0];
    }
  }
  return {};
}

}  // namespace chyle
