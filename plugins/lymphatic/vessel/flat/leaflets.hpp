#pragma once

#include <chyle/structure.hpp>
#include <numbers>

#include "resolution.hpp"

namespace chyle {

/// Straight leaflets that point downstream, and towards the middle between their roots. Each starts
/// at a point of the wall, its root. Each part of `roots` gives one valve.
class Leaflets final : public Structure {
public:
  static constexpr const char* summary = "Valves that grow from a wall. Region: tips.";

  struct Settings {
    Region roots;
    double length = 0;
    std::vector<double> relative_lengths;
    double angle = std::numbers::pi / 4;
    double gap = 0;
    Resolution resolution;

    void declare(Schema& schema) {
      schema.add("roots", roots, "The wall's points that they grow from, such as vessel.roots.");
      schema.add("length", length, "m", "Of each leaflet.").positive();
      schema
          .add("relative_lengths", relative_lengths,
               "A factor for each valve. With 0 it is absent, and its roots stand for its tips.")
          .at_least(0)
          .optional();
      schema.add("angle", angle, "rad", "To the axis.")
          .positive()
          .at_most(std::numbers::pi / 2)
          .optional();
      schema.add("gap", gap, "m", "Between the tips of full length. It takes the place of `angle`.")
          .positive()
          .optional();
      resolution.declare(schema, "In each leaflet. By default, half a cell long.");
    }
  };

  Leaflets(Settings settings, Setup& setup)
      : settings_(std::move(settings)), name_(setup.name()), midline_(setup.grid().midline()) {
    if (settings_.roots.parts.empty()) {
      setup.reject("roots", "needs a region with a part for each valve, such as vessel.roots.");
    }
    const std::vector<double> factors = one_for_each_unit(
        setup, "relative_lengths", settings_.relative_lengths, settings_.roots.parts.size());
    if (std::ranges::max(factors) == 0) {
      setup.reject("relative_lengths",
                   "leaves no valve. Drop the structure and its forces instead.");
    }
    for (const double factor : factors) {
      const double length = factor * settings_.length;
      for (const int root : settings_.roots.parts[valves_.size()]) {
        const Aim aim = aim_of(root, setup.points());
        const double angle = angle_for(aim);
        if (!(angle > 0)) {
          setup.reject("gap", "must be narrower than the vessel, and within the leaflets' reach.");
        }
        if (length * std::sin(angle) >= aim.radius) {
          setup.reject(factor > 1 ? "relative_lengths" : "length",
                       "takes the leaflets across the midline.");
        }
      }
      valves_.push_back({length, factor > 0 ? settings_.resolution.on(setup, length, factor) : 0});
    }
  }

  void lay_out(Layout& layout) const override {
    std::vector<std::vector<int>> tips;
    for (const auto& roots : settings_.roots.parts) {
      const auto [length, segments] = valves_[tips.size()];
      if (segments == 0) {
        tips.push_back(roots);
        layout.add_part({});
        continue;
      }
      const double spacing = length / segments;
      std::vector<int> valve;
      tips.emplace_back();
      for (const int root : roots) {
        const Vector start = layout.points().start(root);
        const Aim aim = aim_of(root, layout.points());
        const double angle = angle_for(aim);
        const Vector direction = std::cos(angle) * aim.along + std::sin(angle) * aim.inward;
        Curve leaflet{{root}, spacing};
        for (int k = 1; k <= segments; ++k) {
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
  struct Valve {
    double length;
    int segments;
  };

  struct Aim {
    Vector along;  ///< The vessel, towards larger x.
    Vector inward;
    double radius;  ///< m
  };

  /// Towards the other root of its valve, or of a pair that is named one by one; or else the
  /// midline.
  [[nodiscard]] Aim aim_of(int root, const Points& points) const {
    const Vector start = points.start(root);
    const Region& roots = settings_.roots;
    std::vector<int> others = *std::ranges::find_if(
        roots.parts, [&](const auto& part) { return std::ranges::count(part, root) > 0; });
    const bool alone = others.size() == 1;
    others = alone ? roots.points : others;
    const auto span_to = [&](int k) { return Vector(points.start(k) - start); };
    // The wall's own direction tells a branch that slopes from roots that are staggered.
    Vector tangent(1, 0);
    for (const std::string& structure : points.structures()) {
      for (const Segment& segment : points.regions().at(structure).segments()) {
        if (structure != name_ && (segment.from == root || segment.to == root)) {
          tangent =
              (points.start(segment.to) + segment.shift - points.start(segment.from)).normalized();
        }
      }
    }
    std::erase_if(others, [&](int k) {
      return k == root || (alone && std::abs(span_to(k).normalized().dot(tangent)) > 0.7);
    });
    double rise = midline_ - start.y();
    if (!others.empty()) {
      const Vector across =
          span_to(std::ranges::min(others, {}, [&](int k) { return span_to(k).norm(); }));
      const Vector inward = across.normalized();
      if (std::abs(inward.dot(tangent)) < std::abs(inward.x()) - 1e-6) {
        const Vector along(inward.y(), -inward.x());
        return {along.x() > 0 || (along.x() == 0 && along.y() > 0) ? along : Vector(-along), inward,
                across.norm() / 2};
      }
      rise = std::abs(across.y() / 2 - rise) > 1e-9 * std::abs(rise) ? across.y() / 2 : rise;
    }
    return {{1, 0}, {0, std::copysign(1.0, rise)}, std::abs(rise)};
  }

  [[nodiscard]] double angle_for(const Aim& aim) const {
    const double drop = aim.radius - settings_.gap / 2;
    return settings_.gap > 0 ? std::asin(drop / settings_.length) : settings_.angle;
  }

  Settings settings_;
  std::string name_;
  double midline_;
  std::vector<Valve> valves_;
};

}  // namespace chyle
