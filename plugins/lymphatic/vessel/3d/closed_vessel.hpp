#pragma once

#include "../vessel_profile.hpp"
#include "strips.hpp"

namespace chyle {

/// A VesselProfile as rings of points. The mesh has edges along each leaflet's root: a U that
/// starts round the ring at its valve, and whose arms meet the other's at two commissures, on the z
/// axis.
class ClosedVessel final : public Structure, VesselProfile {
public:
  static constexpr const char* summary =
      "A closed tube with sinuses. Regions: caps, tube, chambers, contractile, roots, gauges, "
      "meters, "
      "end_meters, before_valves, after_valves. Landmarks: left_centre, right_centre, "
      "valve_centres, chamber_centres.";

  struct Settings : VesselProfile::Settings {
    std::vector<double> valve_length;
    double spacing = 0;
    bool aligned = true;

    void declare(Schema& schema) {
      VesselProfile::Settings::declare(schema);
      schema
          .add("valve_length", valve_length, "m",
               "From each valve to its commissures, where its two `roots` meet. One for all "
               "valves, or one for each.")
          .positive();
      schema.add("spacing", spacing, "m", "The side of a triangle. By default, two cells.")
          .positive()
          .optional();
      schema.add("aligned", aligned, "For a round vessel's config. In 3D it always is.").optional();
    }
  };

  ClosedVessel(const Settings& settings, Setup& setup)
      : VesselProfile(settings, setup),
        side_(settings.spacing > 0 ? settings.spacing : 2 * setup.grid().spacings().minCoeff()),
        valve_lengths_(settings.valve_length.size() == 1
                           ? std::vector(s_.chambers + 1, settings.valve_length[0])
                           : one_for_each_unit(setup, "valve_length", settings.valve_length,
                                               s_.chambers + 1)) {
    if (side_ < setup.grid().spacings().minCoeff() / 2) {
      setup.reject("spacing", "is under half a cell, which the fluid cannot feel.");
    }
    if (std::ranges::max(valve_lengths_) > s_.sinus_length) {
      setup.reject("valve_length", "must not be more than sinus_length.");
    }
    if (std::min(std::ranges::min(valve_lengths_), s_.radius) < 2 * side_) {
      setup.reject(
          s_.radius < 2 * side_ ? "radius" : "valve_length",
          "is under two triangles of " + setup.grid().in_words(side_) + ". Use a finer grid.");
    }
  }

  void lay_out(Layout& layout) const override {
    std::vector<Ring> rings = profile();
    for (std::size_t n = 0; n < rings.size(); ++n) {
      const Ring& before = rings[std::max<std::size_t>(n, 1) - 1];
      const Ring& after = rings[std::min(n + 1, rings.size() - 1)];
      add_points(rings[n], (after.along - before.along) / 2, layout);
    }
    std::vector<Triangle> triangles;
    for (std::size_t n = 1; n < rings.size(); ++n) {
      join(rings[n - 1], rings[n], layout.points(), triangles);
    }
    for (const Triangle& triangle : triangles) {
      layout.add_triangle(triangle);
    }
    name_regions(rings, triangles, layout);
    name_landmarks(layout);
  }

private:
  static constexpr double right_angle = std::numbers::pi / 2;
  static constexpr double base_angle = right_angle / 3;  ///< Of the U's flat bottom, each way.

  struct Ring {
    double along;  ///< m, of wall from the left pole.
    double x;
    double radius;
    int valve = -1;         ///< Whose roots cross it,
    double root_angle = 0;  ///< at this angle from the y axis,
    std::size_t root = 0;   ///< and at this point of each quarter.
    /// Each from the y axis to the z axis. Bit 0 is for above the midline, and bit 1 for the front.
    std::array<std::vector<int>, 4> quarters = {};
  };

  /// How far along the wall a place in a sinus lies, from its valve.
  [[nodiscard]] double into_sinus(double length) const {
    return sinus_arc() / 2 +
           sinus_radius() * std::asin((length - s_.sinus_length / 2) / sinus_radius());
  }

  [[nodiscard]] std::vector<Ring> profile() const {
    std::vector<double> stops = corners();
    const auto start_of = [&](int v) { return cap_arc() + s_.inlet_length + sinus_start(v); };
    for (int v = 0; v <= s_.chambers; ++v) {
      // The commissures take the place of a sinus's end that is very near.
      const double commissure = start_of(v) + into_sinus(valve_lengths_[v]);
      std::erase_if(stops, [&](double stop) { return std::abs(stop - commissure) < side_ / 3; });
      stops.push_back(commissure);
      if (s_.meter_lead > side_ / 2 && s_.meter_lead < s_.inlet_length - side_) {
        stops.push_back(start_of(v) - s_.meter_lead);
      }
    }
    std::ranges::sort(stops);
    std::vector<Ring> rings{{0, s_.left_centre - s_.radius, 0}};
    for (const double stop : stops) {
      const double from = rings.back().along;
      const double count = std::max(std::round((stop - from) / (0.866 * side_)), 1.0);
      for (int n = 1; n <= count && stop - from > 1e-6 * side_; ++n) {
        const double along = std::lerp(from, stop, n / count);
        const Eigen::Vector2d at = outline(along);
        rings.push_back({along, at.x(), midline_ - at.y()});
      }
    }
    rings.back().radius = 0;
    for (Ring& ring : rings) {
      for (int v = 0; v <= s_.chambers; ++v) {
        if (const double s = (ring.x - valve(v)) / valve_lengths_[v]; s > -1e-6 && s < 1 + 1e-6) {
          ring.valve = v;
          ring.root_angle =
              s > 1 - 1e-6 ? right_angle : std::lerp(base_angle, right_angle, s * (1.4 - 0.4 * s));
        }
      }
    }
    return rings;
  }

  /// `width` is that of the wall which the ring stands for.
  void add_points(Ring& ring, double width, Layout& layout) const {
    if (ring.radius == 0) {
      ring.quarters.fill({layout.add_point(on_axis(ring.x), std::numbers::pi * width * width)});
      return;
    }
    std::vector<double> angles{0};
    for (const double stop : {ring.root_angle, right_angle}) {
      const double from = angles.back();
      const double count = std::max(std::round((stop - from) * ring.radius / side_),
                                    stop - from == right_angle ? 2.0 : 1.0);
      for (int n = 1; n <= count && stop > from; ++n) {
        angles.push_back(std::lerp(from, stop, n / count));
      }
      ring.root = stop == ring.root_angle ? angles.size() - 1 : ring.root;
    }
    const std::size_t last = angles.size() - 1;
    for (const int quarter : {0, 1, 2, 3}) {
      for (std::size_t n = 0; n <= last; ++n) {
        if (const int twin = quarter & (n == 0 ? 1 : n == last ? 2 : 3); twin != quarter) {
          ring.quarters[quarter].push_back(ring.quarters[twin][n]);
          continue;
        }
        const double arc = n == 0      ? angles[1]
                           : n == last ? angles[n] - angles[n - 1]
                                       : (angles[n + 1] - angles[n - 1]) / 2;
        const Vector spoke(0, ((quarter & 1) != 0 ? 1 : -1) * std::cos(angles[n]),
                           ((quarter & 2) != 0 ? 1 : -1) * std::sin(angles[n]));
        ring.quarters[quarter].push_back(
            layout.add_point(on_axis(ring.x) + ring.radius * spoke, ring.radius * arc * width));
      }
    }
  }

  static void join(const Ring& left, const Ring& right, const Points& points,
                   std::vector<Triangle>& triangles) {
    for (const int quarter : {0, 1, 2, 3}) {
      std::span<const int> first = left.quarters[quarter];
      std::span<const int> second = right.quarters[quarter];
      const bool flipped = quarter == 1 || quarter == 2;  // so that normals point outwards
      if (left.valve >= 0 && left.valve == right.valve) {
        add_strip(first.first(left.root + 1), second.first(right.root + 1), points, flipped,
                  triangles);
        first = first.subspan(left.root);
        second = second.subspan(right.root);
      }
      add_strip(first, second, points, flipped, triangles);
    }
  }

  /// From the commissure at the back, round the bottom of the U, to that at the front.
  [[nodiscard]] static std::vector<int> root_of(const std::vector<Ring>& rings, int valve,
                                                int side) {
    std::array<std::vector<int>, 2> arms;
    for (const Ring& ring : rings) {
      for (int front = 0; front < 2 && ring.valve == valve; ++front) {
        const std::vector<int>& quarter = ring.quarters[side + 2 * front];
        for (std::size_t n = arms[front].empty() ? 0 : ring.root; n <= ring.root; ++n) {
          arms[front].push_back(quarter[n]);
        }
      }
    }
    std::vector<int> root(arms[0].rbegin(), arms[0].rend());
    root.insert(root.end(), arms[1].begin() + 1, arms[1].end());
    return root;
  }

  void name_regions(const std::vector<Ring>& rings, const std::vector<Triangle>& triangles,
                    Layout& layout) const {
    const auto nearest = [&](double x) -> const Ring& {
      return *std::ranges::min_element(rings, {},
                                       [&](const Ring& ring) { return std::abs(ring.x - x); });
    };
    const auto pair = [&](double x) {
      return std::vector{nearest(x).quarters[0].front(), nearest(x).quarters[1].front()};
    };
    const auto between = [&](double from, double to) {
      std::vector<int> found;
      for (const Ring& ring : std::span(&nearest(from), &nearest(to) + 1)) {
        for (const std::vector<int>& quarter : ring.quarters) {
          found.insert(found.end(), quarter.begin(), quarter.end());
        }
      }
      std::ranges::sort(found);
      found.erase(std::unique(found.begin(), found.end()), found.end());
      return found;
    };
    const auto before = [&](double x) { return (&nearest(x) - 1)->x; };

    std::map<std::string, std::vector<std::vector<int>>> regions;
    regions["caps"] = {between(rings.front().x, s_.left_centre)};
    std::ranges::copy(between(right_centre(), rings.back().x),
                      std::back_inserter(regions["caps"][0]));
    for (int v = 0; v <= s_.chambers; ++v) {
      const double upstream = valve(v) - s_.meter_lead;
      const double downstream = valve(v) + s_.sinus_length;
      regions["roots"].push_back(root_of(rings, v, 0));
      regions["roots"].push_back(root_of(rings, v, 1));
      regions["before_valves"].push_back(pair(upstream));
      regions["after_valves"].push_back(pair(downstream));
      for (const double x : {upstream, valve(v) + s_.sinus_length / 2, downstream}) {
        regions["meters"].push_back(pair(x));
      }
      if (v < s_.chambers) {
        regions["gauges"].push_back(pair(gauge(v)));
        regions["chambers"].push_back(between(valve(v), before(valve(v + 1))));
        regions["contractile"].push_back(between(valve(v) + s_.muscle_start, before(valve(v + 1))));
      }
    }
    regions["end_meters"] = {pair(s_.left_centre + s_.end_meter_inset),
                             pair(right_centre() - s_.end_meter_inset)};
    for (const auto& [name, parts] : regions) {
      layout.name_region(name, parts);
    }
    Region tube{"tube", between(s_.left_centre, right_centre())};
    std::ranges::copy_if(triangles, std::back_inserter(tube.triangles), [&](const Triangle& one) {
      return std::ranges::all_of(one,
                                 [&](int k) { return std::ranges::binary_search(tube.points, k); });
    });
    layout.add_region(tube);
  }

  double side_;  ///< m
  std::vector<double> valve_lengths_;
};

}  // namespace chyle
