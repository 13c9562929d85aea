#pragma once

#include <chyle/curve_gauge.hpp>

#include "point_bins.hpp"

namespace chyle {

/// Reads the pressure at a place that lies on a rigid curve, or where its kernel smears the flow.
/// A place on a closed curve counts as outside it.
class PressureTap {
public:
  PressureTap(const Model& model, WallProbe probe)
      : model_(model),
        probe_(std::move(probe)),
        moves_(std::ranges::any_of(constraints_of(model), &Constraint::moving)) {}

  /// Pa. None if the place is clear of rigid curves, or is on an open one, which has two sides
  /// alike. NaN if it is smeared, and another wall leaves no room for the probe.
  [[nodiscard]] std::optional<double> read(const Vector& place) const {
    if (moves_ || place != place_) {
      place_ = place;
      nearest_ = find_nearest();
    }
    if (!nearest_) {
      return {};
    }
    const auto& [foot, height] = *nearest_;
    if (PointBins(model_).leave_room(probe_, foot)) {
      return probe_.pressure(foot, height);
    }
    const double smeared = probe_.pressure_distances(foot.normal)[0] - probe_.cell(foot.normal);
    return height < smeared ? std::optional<double>(NAN) : std::nullopt;
  }

private:
  struct Nearest {
    WallProbe::Foot foot;
    double height;  ///< m
  };

  [[nodiscard]] std::optional<Nearest> find_nearest() const {
    const std::vector<bool> held = held_points(model_);
    const Vectors& position = model_.state.position;
    std::optional<Nearest> found;
    double nearest = INFINITY;
    for (const std::string& name : model_.points.structures()) {
      for (const Curve& curve : model_.points.regions().at(name).curves) {
        const int outwards = is_clockwise(model_.points, curve) ? 1 : -1;
        for (const Corner& corner : Region{.curves = {curve}}.corners()) {
          const Vector offset = offset_between(model_.grid, position.col(corner.in.to), place_);
          const Vector normal =
              outwards * left_of(corner.in.span(position) + corner.out.span(position)).normalized();
          if (!held[corner.in.to] ||
              offset.norm() >= std::min(nearest, probe_.pressure_distances(normal)[0])) {
            continue;
          }
          nearest = offset.norm();
          const double height = offset.dot(normal);
          const bool on_curve = std::abs(height) < 0.25 * probe_.cell(normal);
          const int side = on_curve || height > 0 ? 1 : -1;
          found = Nearest{{place_ - height * normal, side * normal}, side * height};
          if (on_curve && !encloses(curve)) {
            found.reset();
          }
        }
      }
    }
    return found;
  }

  const Model& model_;
  WallProbe probe_;
  bool moves_;  ///< Whether any rigid curve does.
  mutable Vector place_ = Vector::Constant(NAN);
  mutable std::optional<Nearest> nearest_;  ///< To that place.
};

}  // namespace chyle
