#pragma once

#include <chyle/sensors.hpp>
#include <numbers>

#include "each_valve.hpp"

namespace chyle {

/// Lets a shut valve pass its conductance times the pressure across it, on any grid. The fluid
/// seeps through the middle of each leaflet, where the load is that pressure: at the root the wall
/// bears a share, and at the tip the seat does.
class ValveLeak final : public PorousLaw {
public:
  struct Settings {
    Region on;
    std::vector<double> conductance;
    std::vector<double> hole;

    void declare(Schema& schema) {
      schema.add("on", on, "The leaflets, such as valves.");
      schema
          .add("conductance", conductance, "m^3/(s Pa)",
               R"(Such as "2 uL/hr/cmH2O". One for all valves, or one for each.)")
          .at_least(0)
          .optional();
      schema
          .add("hole", hole, "m",
               "Likewise, the diameter of a hole that leaks as well, by Sampson's r^3 / (3 "
               "viscosity).")
          .at_least(0)
          .optional();
    }
  };

  ValveLeak(const Settings& settings, Setup& setup) : grid_(setup.grid()) {
    if (!setup.has("conductance") && !setup.has("hole")) {
      setup.reject("conductance", "or `hole` is needed.");
    }
    const std::vector<double> holes = for_each_valve(setup, "hole", settings.hole, settings.on);
    for (std::size_t v = 0; const double given : for_each_valve(
                                setup, "conductance", settings.conductance, settings.on)) {
      valves_.push_back({given + std::pow(holes[v++] / 2, 3) / (3 * setup.fluid().viscosity)});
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
