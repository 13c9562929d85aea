#pragma once

#include <chyle/setup.hpp>
#include <chyle/structure.hpp>
#include <numbers>

namespace chyle {

/// A closed tube along the midline: an endcap, then a sinus at each valve, then an endcap.
class VesselProfile {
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
    double muscle_start = 0.4e-3;
    double gauge_offset = 0.75e-3;
    double meter_lead = 0.049e-3;
    double end_meter_inset = 0.048e-3;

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
      length("muscle_start", muscle_start, "From each valve to the start of `contractile`.");
      length("gauge_offset", gauge_offset, "From each valve to its chamber's `gauges`.");
      length("meter_lead", meter_lead, "From `before_valves` to each root.");
      length("end_meter_inset", end_meter_inset, "From each endcap's centre to `end_meters`.");
    }
  };

protected:
  VesselProfile(Settings settings, const Setup& setup)
      : s_(std::move(settings)),
        midline_(setup.grid().middle().y()),
        middle_(setup.grid().middle()) {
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
  }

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

  /// How far along the wall each cap and sinus ends.
  [[nodiscard]] std::vector<double> corners() const {
    std::vector<double> found{cap_arc()};
    for (int v = 0; v <= s_.chambers; ++v) {
      found.push_back(cap_arc() + s_.inlet_length + sinus_start(v));
      found.push_back(found.back() + sinus_arc());
    }
    found.insert(found.end(), {side_length() - cap_arc(), side_length()});
    return found;
  }

  /// Along the wall, from the first sinus.
  [[nodiscard]] double sinus_start(int v) const {
    return v * (s_.chamber_length + (sinus_arc() - s_.sinus_length)) + extras_[v];
  }

  /// The lower wall, at a distance along it from the left pole.
  [[nodiscard]] Eigen::Vector2d outline(double along) const {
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

  [[nodiscard]] Vector on_axis(double x) const {
    Vector place = middle_;
    place.head<2>() << x, midline_;
    return place;
  }

  void name_landmarks(Layout& layout) const {
    Places valves;
    Places chambers;
    for (int v = 0; v <= s_.chambers; ++v) {
      valves.push_back(on_axis(valve(v)));
      if (v < s_.chambers) {
        chambers.push_back(on_axis(gauge(v)));
      }
    }
    layout.name_landmarks("valve_centres", valves);
    layout.name_landmarks("chamber_centres", chambers);
    layout.name_landmarks("left_centre", {on_axis(s_.left_centre)});
    layout.name_landmarks("right_centre", {on_axis(right_centre())});
  }

  Settings s_;
  double midline_;
  Vector middle_;
  std::vector<double> extras_{0};  ///< m: what chamber_lengths add before each valve.
};

}  // namespace chyle
