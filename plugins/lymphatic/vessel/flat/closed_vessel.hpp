#pragma once

#include <fmt/format.h>

#include <chyle/structure.hpp>

#include "../vessel_profile.hpp"
#include "resolution.hpp"

namespace chyle {

/// A VesselProfile as one closed curve.
class ClosedVessel final : public Structure, VesselProfile {
public:
  static constexpr const char* summary =
      "A closed tube with sinuses. Regions: caps, tube, chambers, stiff, soft, contractile, roots, "
      "gauges, meters, end_meters, before_valves, after_valves. Landmarks: left_centre, "
      "right_centre, valve_centres, chamber_centres.";

  struct Settings : VesselProfile::Settings {
    double stiff_reach = 0.052e-3;
    bool aligned = false;
    Resolution resolution;

    void declare(Schema& schema) {
      VesselProfile::Settings::declare(schema);
      schema
          .add("stiff_reach", stiff_reach, "m",
               "The region `stiff` reaches this far from each root, along the wall.")
          .positive()
          .optional();
      schema
          .add("aligned", aligned,
               "Puts a point on each end of each cap and sinus, so that the shape and the valves' "
               "places are the same on any grid. Otherwise all segments are equally long.")
          .optional();
      resolution.declare(schema, "From pole to pole, on one side. By default, half a cell long.");
    }
  };

  ClosedVessel(const Settings& settings, Setup& setup)
      : VesselProfile(settings, setup),
        stiff_reach_(settings.stiff_reach),
        aligned_(settings.aligned) {
    const Grid& grid = setup.grid();
    if (grid.axisymmetric && grid.x.spacing > 2 * grid.y.spacing) {
      setup.warn(
          {.code = "oblong_cells",
           .what = fmt::format(
               "The cells are {:.2g} times as long as they are wide, so the valves of {} are "
               "resolved far worse than their width suggests.",
               grid.x.spacing / grid.y.spacing, setup.name()),
           .advice = "Raise domain.cells along x. In configs/lymphangion/isolated.toml they follow "
                     "the length."});
    }
    segments_ = settings.resolution.on(setup, side_length(),
                                       side_length() / (side_length() - extras_.back()));
  }

  void lay_out(Layout& layout) const override {
    const double spacing = side_length() / segments_;
    Places side;  // the lower one, from the left pole to the right
    for (const double along : stations(spacing)) {
      side.push_back(outline(along));
    }
    side.front().y() = side.back().y() = midline_;
    Places ring = side;
    for (int k = segments_ - 1; k > 0; --k) {
      ring.emplace_back(side[k].x(), 2 * midline_ - side[k].y());
    }
    name_regions(layout, side, layout.add_curve(ring, spacing, true), spacing);
    name_landmarks(layout);
  }

private:
  using Parts = std::vector<std::vector<int>>;

  /// How far along the wall each point lies. Each corner draws the nearest one onto itself, and
  /// those between corners share the rest of the way.
  [[nodiscard]] std::vector<double> stations(double spacing) const {
    std::vector<double> found{0};
    for (const double corner : corners()) {
      const double from = found.back();
      const long count = std::lround(corner / spacing) + 1 - std::ssize(found);
      for (long k = 1; k <= count; ++k) {
        found.push_back(aligned_ ? from + (corner - from) * static_cast<double>(k) /
                                              static_cast<double>(count)
                                 : static_cast<double>(found.size()) * spacing);
      }
    }
    return found;
  }

  void name_regions(Layout& layout, const Places& side, const std::vector<int>& ring,
                    double spacing) const {
    const auto nearest = [&](double x) {
      const auto after = std::ranges::lower_bound(side.begin() + 1, side.end() - 1, x, {},
                                                  [](const Vector& at) { return at.x(); });
      return static_cast<int>(after - side.begin()) -
             (x - (after - 1)->x() < after->x() - x ? 1 : 0);
    };
    const auto pair = [&](int k) {
      return std::vector{ring[k], ring[(ring.size() - k) % ring.size()]};
    };
    const auto add_pair = [&](std::vector<int>& part, int k) {
      std::ranges::copy(pair(k), std::back_inserter(part));
    };

    std::map<std::string, Parts> regions{{"caps", Parts(1)}, {"tube", Parts(1)}};
    std::vector<bool> stiff(side.size());
    const auto on_cap = [&](int k) {
      const double rounding = 1e-9 * spacing;
      return side[k].x() <= s_.left_centre + rounding || side[k].x() >= right_centre() - rounding;
    };
    for (int k = 0; k <= segments_; ++k) {
      stiff[k] = on_cap(k);
      if (stiff[k]) {
        add_pair(regions["caps"][0], k);
      }
      // The tube hangs from the caps' last points.
      if (!on_cap(std::max(k - 1, 0)) || !on_cap(std::min(k + 1, segments_))) {
        add_pair(regions["tube"][0], k);
      }
    }
    const int reach = static_cast<int>(std::min<double>(stiff_reach_ / spacing, segments_));
    for (int v = 0; v <= s_.chambers; ++v) {
      const int root = nearest(valve(v));
      std::fill(stiff.begin() + std::max(root - reach, 0),
                stiff.begin() + std::min(root + reach, segments_) + 1, true);
      const int before = nearest(side[root].x() - s_.meter_lead);
      const int after = nearest(valve(v) + s_.sinus_length);
      regions["roots"].push_back(pair(root));
      regions["before_valves"].push_back(pair(before));
      regions["after_valves"].push_back(pair(after));
      for (const int meter : {before, nearest(valve(v) + s_.sinus_length / 2), after}) {
        regions["meters"].push_back(pair(meter));
      }
    }
    regions["end_meters"] = {pair(nearest(s_.left_centre + s_.end_meter_inset)),
                             pair(nearest(right_centre() - s_.end_meter_inset))};
    for (int v = 0; v < s_.chambers; ++v) {
      regions["gauges"].push_back(pair(nearest(gauge(v))));
      auto& chamber = regions["chambers"].emplace_back();
      for (int k = nearest(valve(v)), end = nearest(valve(v + 1)); k < end; ++k) {
        add_pair(chamber, k);
      }
      auto& muscle = regions["contractile"].emplace_back();
      const double start = valve(v) + s_.muscle_start;
      const int first = nearest(start);
      const int after = side[first].x() < start ? first + 1 : first;
      for (int k = std::max(after, nearest(valve(v)) + reach + 1); k < segments_ && !stiff[k];
           ++k) {
        add_pair(muscle, k);
      }
    }
    regions["stiff"] = regions["soft"] = Parts(1);
    for (int k = 0; k <= segments_; ++k) {
      add_pair(regions[stiff[k] ? "stiff" : "soft"][0], k);
    }
    for (const auto& [name, parts] : regions) {
      layout.name_region(name, parts);
    }
  }

  double stiff_reach_;
  bool aligned_;
  int segments_;
};

}  // namespace chyle
