#pragma once

#include <fmt/format.h>

#include <chyle/structure.hpp>
#include <numbers>

#include "resolution.hpp"

namespace chyle {

/// A closed tube along the midline: an endcap, then a sinus at each valve, then an endcap.
class Capsule final : public Structure {
public:
  /// The defaults are those of Elich et al. (2021).
  struct Settings {
    int chambers = 0;
    double radius = 0;
    double left_centre = 0.25e-3;
    double inlet_length = 0.5e-3;
    double chamber_length = 1e-3;
    std::vector<double> chamber_lengths;
    double sinus_length = 0.5e-3;
    double sinus_rise = 0.5;
    double stiff_reach = 0.052e-3;
    double muscle_start = 0.4e-3;
    double gauge_offset = 0.75e-3;
    double meter_lead = 0.049e-3;
    double end_meter_inset = 0.048e-3;
    bool aligned = false;
    Resolution resolution;

    void declare(Schema& schema) {
      const auto length = [&](const char* name, double& value, const char* help) {
        schema.add(name, value, "m", help).positive().optional();
      };
      schema.add("chambers", chambers, "The lymphangions. There is one valve more.").at_least(1);
      schema.add("radius", radius, "m", "Of the tube and its endcaps.").positive();
      schema.add("left_centre", left_centre, "m", "The x of the left endcap's centre.").optional();
      length("inlet_length", inlet_length, "From each endcap's centre to the nearest sinus.");
      length("chamber_length", chamber_length, "From valve to valve.");
      schema
          .add("chamber_lengths", chamber_lengths, "m",
               "One for each chamber. Each one's tube stretches, with its gauge, and its sinus "
               "does not.")
          .positive()
          .optional();
      length("sinus_length", sinus_length, "The chord of each sinus, which starts at its valve.");
      schema.add("sinus_rise", sinus_rise, "How far it bulges, in radii.").positive().optional();
      length("stiff_reach", stiff_reach,
             "The region `stiff` reaches this far from each root, along the wall.");
      length("muscle_start", muscle_start, "From each valve to the start of `contractile`.");
      length("gauge_offset", gauge_offset, "From each valve to its chamber's `gauges`.");
      length("meter_lead", meter_lead, "From `before_valves` to each root.");
      length("end_meter_inset", end_meter_inset, "From each endcap's centre to `end_meters`.");
      schema
          .add("aligned", aligned,
               "Puts a point on each end of each cap and sinus, so that the shape and the valves' "
               "places are the same on any grid. Otherwise all segments are equally long.")
          .optional();
      resolution.declare(schema, "From pole to pole, on one side. By default, half a cell long.");
    }
  };

  Capsule(const Settings& settings, Setup& setup) : s_(settings), midline_(setup.grid().midline()) {
    const Grid& grid = setup.grid();
    if (s_.sinus_length >= s_.chamber_length || rise() > s_.sinus_length / 2) {
      setup.reject("sinus_length",
                   "must be less than chamber_length, and at least twice the sinus's rise.");
    }
    for (const auto& [key, offset] :
         {std::pair{"muscle_start", s_.muscle_start}, {"gauge_offset", s_.gauge_offset}}) {
      if (offset >= s_.chamber_length) {
        setup.reject(key, "must be less than chamber_length.");
      }
    }
    if (s_.chambers > grid.x.length() / s_.sinus_length) {
      setup.reject("chambers", "makes a capsule that is longer than the domain.");
    }
    s_.chamber_lengths = one_for_each_unit(setup, "chamber_lengths", s_.chamber_lengths,
                                           s_.chambers, s_.chamber_length);
    for (const double length : s_.chamber_lengths) {
      if (length <= std::max(s_.sinus_length, s_.muscle_start)) {
        setup.reject("chamber_lengths", "must each be more than sinus_length and muscle_start.");
      }
      extras_.push_back(extras_.back() + (length - s_.chamber_length));
    }
    if (s_.left_centre - s_.radius < grid.x.origin || right_centre() + s_.radius > grid.x.end()) {
      setup.reject(setup.has("chamber_lengths") ? "chamber_lengths" : "chambers",
                   "makes a capsule that is longer than the domain: it runs from x = " +
                       grid.in_words(s_.left_centre - s_.radius) + " to " +
                       grid.in_words(right_centre() + s_.radius) + ". Lengthen domain.size.");
    }
    if (midline_ - s_.radius - rise() < grid.y.origin) {
      setup.reject("radius", "makes a capsule that is wider than the domain.");
    }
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
    segments_ =
        s_.resolution.on(setup, side_length(), side_length() / (side_length() - extras_.back()));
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

    Places valves;
    Places chambers;
    for (int v = 0; v <= s_.chambers; ++v) {
      valves.emplace_back(valve(v), midline_);
      if (v < s_.chambers) {
        chambers.emplace_back(gauge(v), midline_);
      }
    }
    layout.name_landmarks("valve_centres", valves);
    layout.name_landmarks("chamber_centres", chambers);
    layout.name_landmarks("left_centre", {{s_.left_centre, midline_}});
    layout.name_landmarks("right_centre", {{right_centre(), midline_}});
  }

private:
  using Parts = std::vector<std::vector<int>>;

  [[nodiscard]] double valve(int v) const {
    return s_.left_centre + s_.inlet_length + v * s_.chamber_length + extras_[v];
  }
  [[nodiscard]] double gauge(int v) const {
    const double along_tube =
        std::max(s_.gauge_offset - s_.sinus_length, 0.0) / (s_.chamber_length - s_.sinus_length);
    return valve(v) + s_.gauge_offset + along_tube * (extras_[v + 1] - extras_[v]);
  }
  [[nodiscard]] double right_centre() const {
    return valve(s_.chambers) + s_.sinus_length + s_.inlet_length;
  }
  [[nodiscard]] double rise() const { return s_.sinus_rise * s_.radius; }
  [[nodiscard]] double sinus_radius() const {
    return (std::pow(s_.sinus_length / 2, 2) + rise() * rise()) / (2 * rise());
  }
  [[nodiscard]] double sinus_arc() const {
    return 2 * sinus_radius() * std::asin(s_.sinus_length / 2 / sinus_radius());
  }
  [[nodiscard]] double cap_arc() const { return std::numbers::pi / 2 * s_.radius; }

  [[nodiscard]] double side_length() const {
    return 2 * cap_arc() + right_centre() - s_.left_centre +
           (s_.chambers + 1) * (sinus_arc() - s_.sinus_length);
  }

  /// How far along the wall each point lies. Each corner draws the nearest one onto itself, and
  /// those between corners share the rest of the way.
  [[nodiscard]] std::vector<double> stations(double spacing) const {
    std::vector<double> corners{cap_arc()};
    for (int v = 0; v <= s_.chambers; ++v) {
      corners.push_back(cap_arc() + s_.inlet_length + sinus_start(v));
      corners.push_back(corners.back() + sinus_arc());
    }
    corners.insert(corners.end(), {side_length() - cap_arc(), side_length()});
    std::vector<double> found{0};
    for (const double corner : corners) {
      const double from = found.back();
      const long count = std::lround(corner / spacing) + 1 - std::ssize(found);
      for (long k = 1; k <= count; ++k) {
        found.push_back(s_.aligned ? from + (corner - from) * static_cast<double>(k) /
                                                static_cast<double>(count)
                                   : static_cast<double>(found.size()) * spacing);
      }
    }
    return found;
  }

  /// Along the wall, from the first sinus.
  [[nodiscard]] double sinus_start(int v) const {
    return v * (s_.chamber_length + (sinus_arc() - s_.sinus_length)) + extras_[v];
  }

  /// The lower wall, at a distance along it from the left pole.
  [[nodiscard]] Vector outline(double along) const {
    const double r = s_.radius;
    if (along < cap_arc()) {
      return {s_.left_centre - r * std::cos(along / r), midline_ - r * std::sin(along / r)};
    }
    if (const double left = side_length() - along; left < cap_arc()) {
      return {right_centre() + r * std::cos(left / r), midline_ - r * std::sin(left / r)};
    }
    const double bulge = sinus_arc() - s_.sinus_length;
    along -= cap_arc() + s_.inlet_length;
    int v = 0;
    while (v < s_.chambers && along >= sinus_start(v + 1)) {
      ++v;
    }
    along -= sinus_start(v);
    if (along < 0 || along > sinus_arc()) {
      return {valve(v) + along - (along < 0 ? 0 : bulge), midline_ - r};
    }
    const double angle = (along - sinus_arc() / 2) / sinus_radius();
    return {valve(v) + s_.sinus_length / 2 + sinus_radius() * std::sin(angle),
            midline_ - r - rise() + sinus_radius() * (1 - std::cos(angle))};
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
    const int reach = static_cast<int>(std::min<double>(s_.stiff_reach / spacing, segments_));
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

  Settings s_;
  double midline_;
  std::vector<double> extras_{0};  ///< m: what chamber_lengths add before each valve.
  int segments_;
};

}  // namespace chyle
