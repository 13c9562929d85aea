#pragma once

#include <chyle/sensors.hpp>
#include <numbers>

#include "../leak_settings.hpp"

namespace chyle {

/// Lets a shut valve pass its conductance times the pressure across it, on any grid. The fluid
/// seeps through the middle of each leaflet, where the load is that pressure: at the root the wall
/// bears a share, and at the tip the seat does.
class ValveLeak final : public PorousLaw {
public:
  using Settings = LeakSettings;

  ValveLeak(const Settings& settings, Setup& setup) : grid_(setup.grid()) {
    for (const double conductance : settings.conductances(setup)) {
      valves_.push_back({conductance});
    }
    for (const Curve& leaflet : settings.on.curves) {
      const std::vector<int>& points = leaflet.points;
      Valve& valve = valves_[valve_of(leaflet, settings.on)];
      const std::size_t before = valve.pores.size();
      for (std::size_t n = 1; n + 1 < points.size(); ++n) {
        const double along =
            (static_cast<double>(n) / static_cast<double>(points.size() - 1) - first) /
            (last - first);
        if (along > 0 && along < 1) {
          valve.pores.push_back({points[n - 1], points[n], points[n + 1],
                                 std::pow(std::sin(std::numbers::pi * along), 2)});
        }
      }
      if (valve.pores.size() < before + 3) {
        setup.reject("on", "has a leaflet of too few points to leak through. Refine the grid.");
      }
    }
    if (settings.on.curves.empty()) {
      setup.reject("on", "has no curve.");
    }
  }

  void add_mobilities(const Vectors& position,
                      std::span<Eigen::Matrix2d> mobilities) const override {
    const auto chord = [&](const Pore& pore) {
      return Vector(position.col(pore.after) - position.col(pore.before));
    };
    const auto area = [&](const Pore& pore) {
      return chord(pore).norm() / 2 * grid_.depth * grid_.weight(position(1, pore.point));
    };
    for (const auto& [conductance, pores] : valves_) {
      double open_area = 0;
      for (const Pore& pore : pores) {
        open_area += pore.weight * area(pore);
      }
      for (const Pore& pore : pores) {
        const Vector normal = left_of(chord(pore)).normalized();
        mobilities[pore.point] +=
            conductance * pore.weight / (open_area * area(pore)) * normal * normal.transpose();
      }
    }
  }

private:
  static constexpr double first = 0.25;  ///< Of a leaflet's length, from its root.
  static constexpr double last = 0.7;

  struct Pore {
    int before;
    int point;
    int after;
    double weight;
  };

  struct Valve {
    double conductance;  ///< m^3/(s Pa)
    std::vector<Pore> pores = {};
  };

  const Grid& grid_;
  std::vector<Valve> valves_;
};

}  // namespace chyle
