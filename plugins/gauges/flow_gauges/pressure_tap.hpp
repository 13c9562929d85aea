#pragma once

#include <chyle/curve_gauge.hpp>

#include <chyle/wall_probe.hpp>

namespace chyle {

/// Reads the pressure at a fixed place that lies on a rigid curve, or where its kernel smears the
/// flow. A place on a closed curve counts as outside it.
class PressureTap {
public:
  /// None if the place is clear of rigid curves, or is on an open one, which has two sides alike.
  static std::optional<PressureTap> at(const Model& model, const WallProbe& probe,
                                       const Vector& place) {
    const std::vector<bool> held = held_points(model);
    std::optional<PressureTap> found;
    double nearest = INFINITY;
    for (const std::string& name : model.points.structures()) {
      for (const Curve& curve : model.points.regions().at(name).curves) {
        const int outwards = is_clockwise(model.points, curve) ? 1 : -1;
        for (const Corner& corner : Region{.curves = {curve}}.corners()) {
          const Vectors& position = model.state.position;
          const Vector offset = offset_between(model.grid, position.col(corner.in.to), place);
          const Vector normal =
              outwards * left_of(corner.in.span(position) + corner.out.span(position)).normalized();
          if (!held[corner.in.to] ||
              offset.norm() >= std::min(nearest, probe.pressure_distances(normal)[0])) {
            continue;
          }
          nearest = offset.norm();
          const double height = offset.dot(normal);
          const bool on_curve = std::abs(height) < 0.25 * probe.cell(normal);
          const int side = on_curve || height > 0 ? 1 : -1;
          found.emplace(
              PressureTap(probe, {place - height * normal, side * normal}, side * height));
          if (on_curve && !encloses(curve)) {
            found.reset();
          }
        }
      }
    }
    return found;
  }

  [[nodiscard]] double read() const { return probe_.pressure(foot_, height_); }

private:
  PressureTap(WallProbe probe, WallProbe::Foot foot, double height)
      : probe_(std::move(probe)), foot_(std::move(foot)), height_(height) {}

  WallProbe probe_;
  WallProbe::Foot foot_;
  double height_;  ///< m
};

}  // namespace chyle
