#include <chyle/plugin.hpp>
#include <chyle/triangulation.hpp>

#include "../leak_settings.hpp"

namespace chyle {
namespace {

/// Lets a shut valve pass its conductance times the pressure across it, on any grid. The fluid
/// seeps through the upstream part of the leaflets, where the load is that pressure: at the root
/// the wall bears a share, and near the free edge the other leaflet does.
class ValveLeak final : public PorousLaw {
public:
  using Settings = LeakSettings;

  ValveLeak(const Settings& settings, Setup& setup)
      : surface_(surface_of(setup, "on", settings.on)) {
    const Points& points = setup.points();
    std::vector<bool> on_rim(points.size());
    for (const std::vector<int>& rim : surface_.rims()) {
      for (const int k : rim) {
        on_rim[k] = true;
      }
    }
    const auto x = [&](int k) { return points.start(k).x(); };
    for (std::size_t v = 0; const double conductance : settings.conductances(setup)) {
      const std::vector<int>& own =
          settings.on.parts.empty() ? settings.on.points : settings.on.parts[v++];
      if (own.empty() || conductance == 0) {
        continue;
      }
      Valve& valve = valves_.emplace_back(Valve{conductance});
      const auto [first, last] = std::ranges::minmax(own, {}, x);
      std::ranges::copy_if(own, std::back_inserter(valve.pores),
                           [&, first = first, last = last](int k) {
                             return !on_rim[k] && x(k) < std::lerp(x(first), x(last), reach);
                           });
      if (valve.pores.empty()) {
        setup.reject("on", "has a leaflet of too few points to leak through. Refine the grid.");
      }
    }
  }

  void add_mobilities(const Vectors& position, std::span<Matrix> mobilities) const override {
    if (!valves_.empty()) {
      surface_.point_areas(position, areas_);
    }
    for (const auto& [conductance, pores] : valves_) {
      double open_area = 0;
      for (const int k : pores) {
        open_area += areas_[k].norm();
      }
      for (const int k : pores) {
        mobilities[k] += conductance / (open_area * std::pow(areas_[k].norm(), 3)) * areas_[k] *
                         areas_[k].transpose();
      }
    }
  }

private:
  static constexpr double reach = 0.25;  ///< Of a valve's length, from its base.

  struct Valve {
    double conductance;  ///< m^3/(s Pa)
    std::vector<int> pores = {};
  };

  Triangulation surface_;
  std::vector<Valve> valves_;
  mutable Places areas_;
};

}  // namespace
}  // namespace chyle

CHYLE_PLUGIN(registry) {
  registry.job = "Vessels and valves";
  registry.add<chyle::ValveLeak>("valve_leak", "A set leak through each shut valve, on any grid.");
}
