#pragma once

#include <chyle/bins.hpp>
#include <chyle/wall_probe.hpp>

namespace chyle {

/// Tells whether any of the model's points is near a place.
class PointBins {
public:
  explicit PointBins(const Model& model)
      : grid_(model.grid),
        spacing_(grid_.x.spacing, grid_.y.spacing),
        bins_(grid_, model.points.size()) {
    std::vector<Vector> places;
    for (const auto& place : model.state.position.colwise()) {
      places.push_back(grid_.in_cells(place));
    }
    bins_.fill(places, model.points.size(), 2 * spacing_.maxCoeff() / spacing_.minCoeff());
  }

  /// The radius is at most two cells.
  [[nodiscard]] bool any_within(const Vector& place, double radius) const {
    bool found = false;
    bins_.for_each_near(grid_.in_cells(place), [&](int /*point*/, const Vector& apart) {
      found = found || apart.cwiseProduct(spacing_).norm() < radius;
    });
    return found;
  }

  /// Whether all of a probe's readings from this foot lie in open fluid.
  [[nodiscard]] bool leave_room(const WallProbe& probe, const WallProbe::Foot& foot) const {
    const auto [near, far, farthest] = probe.pressure_distances(foot.normal);
    const double cell = probe.cell(foot.normal);
    return grid_.contains(foot.at + farthest * foot.normal) &&
           std::ranges::none_of(std::array{near / 2, near, far, farthest}, [&](double distance) {
             return any_within(foot.at + distance * foot.normal,
                               std::min(0.7 * distance, 1.25 * cell));
           });
  }

private:
  const Grid& grid_;
  Vector spacing_;
  Bins bins_;
};

}  // namespace chyle
