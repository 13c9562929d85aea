#pragma once

#include <fmt/format.h>

#include <chyle/outlines.hpp>
#include <chyle/wall_probe.hpp>

namespace chyle {

/// The results of the gauge `name` that come from some of its columns, such as "p_1" and
/// "p_1_mean".
inline std::vector<std::string> results_from(const std::string& name, const Results& results,
                                             const std::vector<std::string>& columns) {
  std::vector<std::string> found;
  for (const Result& result : results.all()) {
    for (const std::string& column : columns) {
      if (result.name == column || result.name.starts_with(column + "_")) {
        found.push_back(name + "." + result.name);
      }
    }
  }
  return found;
}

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

/// The rigid closed curve, if any, that seals a place off from every port. It would hold any
/// pressure, so the level within is left to the step and the kernel. A place on it is outside.
inline const Curve* seal_round(const Model& model, const Vector& place) {
  const double margin = 0.5 * std::sqrt(model.grid.cell_area());
  for (const Curve* curve : rigid_outlines(model)) {
    const auto within = [&](const Vector& at) { return lies_within(model, *curve, at); };
    const auto well_within = [&](BoxSide side) {
      return within(place + margin * side.outward() * Vector::Unit(side.axis));
    };
    if (std::ranges::all_of(box_sides, well_within) &&
        std::ranges::none_of(model.ports, within, mouth_of)) {
      return curve;
    }
  }
  return nullptr;
}

inline Warning doubt_of_seal(const Model& model, const Curve& seal, const Vector& place,
                             std::vector<std::string> doubts) {
  return {.code = "pressure_level",
          .what = fmt::format("The pressure is read at {}, within the rigid outline of {}. Nothing "
                              "sets its level there.",
                              model.grid.in_words(place), model.points.owner(seal.points[0])),
          .advice = "Read it outside. In a rigid container, use pressure_drop between two places.",
          .doubts = std::move(doubts)};
}

}  // namespace chyle
