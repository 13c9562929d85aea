#pragma once

#include <chyle/structure.hpp>
#include <numbers>

#include "resolution.hpp"

namespace chyle {

/// Straight leaflets that point downstream and towards the midline. Each starts at a point of the
/// wall, its root. Each part of `roots` gives one valve.
class Leaflets final : public Structure {
public:
  struct Settings {
    Region roots;
    double length = 0;
    double angle = std::numbers::pi / 4;
    Resolution resolution;

    void declare(Schema& schema) {
      schema.add("roots", roots, "The wall's points that they grow from, such as vessel.roots.");
      schema.add("length", length, "m", "Of each leaflet.").positive();
      schema.add("angle", angle, "rad", "To the axis.")
          .positive()
          .at_most(std::numbers::pi / 2)
          .optional();
      resolution.declare(schema, "In each leaflet. By default, half a cell long.");
    }
  };

  Leaflets(Settings settings, Setup& setup)
      : settings_(std::move(settings)),
        midline_(setup.grid().midline()),
        segments_(settings_.resolution.on(setup, settings_.length)) {
    if (settings_.roots.parts.empty()) {
      setup.reject("roots", "needs a region with a part for each valve, such as vessel.roots.");
    }
    for (const int root : settings_.roots) {
      if (settings_.length * std::sin(settings_.angle) >=
          std::abs(setup.points().start(root).y() - midline_)) {
        setup.reject("length", "takes the leaflets across the midline.");
      }
    }
  }

  void lay_out(Layout& layout) const override {
    const double spacing = settings_.length / segments_;
    std::vector<std::vector<int>> tips;
    for (const auto& roots : settings_.roots.parts) {
      std::vector<int> valve;
      tips.emplace_back();
      for (const int root : roots) {
        const Vector start = layout.points().start(root);
        const Vector direction(std::cos(settings_.angle),
                               std::copysign(std::sin(settings_.angle), midline_ - start.y()));
        Curve leaflet{{root}, spacing};
        for (int k = 1; k <= segments_; ++k) {
          valve.push_back(layout.add_point(start + k * spacing * direction, spacing));
          leaflet.points.push_back(valve.back());
        }
        tips.back().push_back(valve.back());
        layout.add_curve(leaflet);
      }
      layout.add_part(valve);
    }
    layout.name_region("tips", tips);
  }

private:
  Settings settings_;
  double midline_;
  int segments_;
};

}  // namespace chyle
