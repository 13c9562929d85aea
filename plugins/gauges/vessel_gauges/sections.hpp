#pragma once

#include <chyle/sensors.hpp>

namespace chyle {

/// Lines across a vessel. Each joins the two points of one part of a region, and moves with them.
class Sections {
public:
  Sections(Setup& setup, const char* setting, const Region& region)
      : model_(setup.model()),
        pairs_(region.parts),
        most_(4 * model_.grid.y.cells * model_.grid.copies()),
        stations_(2, most_),
        sensors_(setup, most_) {
    if (setup.has(setting) && !region.paired()) {
      setup.reject(setting,
                   "needs a region whose parts are pairs of points, such as vessel.meters.");
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(pairs_.size()); }
  [[nodiscard]] double width(int section) const { return span(section).norm(); }

  /// Pa, at its middle.
  [[nodiscard]] double pressure(int section) const {
    return value_at(model_.state.pressure, start(section) + span(section) / 2);
  }

  /// m^3/s towards larger x, by the midpoint rule on points about half a cell apart.
  [[nodiscard]] double flow(int section) {
    const Vector across = span(section);
    const double wanted = std::round(2 * across.norm() / model_.grid.y.spacing);
    const int count = static_cast<int>(std::clamp<double>(wanted, 1, most_));
    for (int k = 0; k < count; ++k) {
      stations_.col(k) = start(section) + (k + 0.5) / count * across;
    }
    const Vector velocity = sensors_.velocities(stations_, count).leftCols(count).rowwise().mean();
    const Vector normal = Vector(across.y(), -across.x()) * (across.y() < 0 ? -1 : 1);
    return velocity.dot(normal) * model_.grid.depth;
  }

private:
  [[nodiscard]] Vector start(int section) const {
    return model_.state.position.col(pairs_[section][0]);
  }
  [[nodiscard]] Vector span(int section) const {
    return model_.state.position.col(pairs_[section][1]) - start(section);
  }

  const Model& model_;
  std::vector<std::vector<int>> pairs_;
  int most_;
  Vectors stations_;
  Sensors sensors_;
};

}  // namespace chyle
