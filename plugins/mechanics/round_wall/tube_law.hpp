#pragma once

#include <fmt/format.h>

#include <chyle/setup.hpp>
#include <numbers>

#include "hoop_law.hpp"

namespace chyle {

/// The hoop tension with which a long, uniform tube of diameter d holds the pressure
///
///     pressure(d) + activity active_pressure(d)
///
/// Its energy, for each first length along the axis, is the integral of that over the area.
class TubeLaw final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Formula pressure;
    double diameter = 0;
    Formula active_pressure = Formula::constant(0);
    const Schedule* schedule = nullptr;
    Region chambers;
    std::vector<double> relative_strengths;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall, on both sides of the axis.");
      schema.add("pressure", pressure, "Pa", "That the passive tube holds, at the diameter d.")
          .of({"d"});
      schema
          .add("diameter", diameter, "m",
               "With this, each part is the same tube scaled: d is this at its first width.")
          .positive()
          .optional();
      schema
          .add("active_pressure", active_pressure, "Pa",
               "What its muscle adds, at an activity of 1.")
          .of({"d"})
          .optional();
      schema.add("schedule", schedule, "Gives each unit's activity.").optional();
      schema
          .add("chambers", chambers,
               "Each of its parts is one unit of the schedule. By default, those of `on`.")
          .optional();
      schema.add("relative_strengths", relative_strengths, "A factor for each unit.")
          .at_least(0)
          .optional();
    }
  };

  TubeLaw(const Settings& settings, Setup& setup)
      : key_(setup.key()),
        model_(setup.model()),
        state_(setup.state()),
        schedule_(settings.schedule),
        driven_((setup.has("chambers") ? settings.chambers : settings.on).units()),
        strengths_(one_for_each_unit(setup, "relative_strengths", settings.relative_strengths,
                                     driven_.size())),
        rings_(rings_of(settings, setup)),
        passive_(law_of(settings.pressure, "pressure", settings, setup)),
        active_(law_of(settings.active_pressure, "active_pressure", settings, setup)),
        activity_(driven_.size() + 1) {
    if (setup.has("active_pressure") != setup.has("schedule")) {
      setup.reject("active_pressure", "and `schedule` go together. Give both, or neither.");
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_ring(now, model_.points.active(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      forces(1, ring.point) -= ring.strip * ring.scale * law.tension;
    });
  }

  /// With the activity of the moment.
  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for_each_ring(now, model_.points.size(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      sum += ring.strip * ring.scale * ring.scale * law.work / 2;
    });
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for_each_ring(now, model_.points.active(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      matrix.push_back({ring.point, ring.point,
                        Vector(0, 2 * ring.strip * std::max(law.slope, 0.0)).asDiagonal()});
    });
    return true;
  }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const override {
    return &schedule == schedule_ ? driven_ : std::vector<std::vector<int>>{};
  }

  void evolve(double /*length*/) override {
    if (state_.has_warned("beyond_law", key_)) {
      return;
    }
    const double narrowest = std::max(passive_.narrowest(), active_.narrowest());
    const double widest = std::min(passive_.widest(), active_.widest());
    for (const Ring& ring : rings_) {
      if (const double d = diameter(ring, state_.position); d < narrowest || d > widest) {
        const Grid& grid = model_.grid;
        state_.warn({"beyond_law", key_,
                     fmt::format("Near {} the wall has reached d = {}, but {} is known only from "
                                 "{} to {}. Beyond that it goes on straight.",
                                 grid.in_words(state_.position.col(ring.point)), grid.in_words(d),
                                 key_, grid.in_words(narrowest), grid.in_words(widest)),
                     "Extend its table, or keep the pressures within what was measured."});
        return;
      }
    }
  }

private:
  struct Ring {
    int point;
    std::size_t unit;  ///< Past the last, if none drives it.
    double strip;      ///< m: pi times the first length along the axis that it stands for.
    double scale;      ///< Its size over the law's; negative below the midline.
  };

  [[nodiscard]] std::vector<Ring> rings_of(const Settings& settings, const Setup& setup) const {
    if (!setup.grid().axisymmetric) {
      setup.reject("type", "is for round geometry. In flat, use tether and muscle.");
    }
    const Points& points = setup.points();
    std::vector<double> lengths(points.size());
    for (const Segment& segment : points.segments_within(settings.on)) {
      for (const int k : {segment.from, segment.to}) {
        lengths[k] += std::abs(segment.span(state_.position).x()) / 2;
      }
    }
    std::vector<std::size_t> units(points.size(), driven_.size());
    for (std::size_t unit = 0; unit < driven_.size(); ++unit) {
      for (const int k : driven_[unit]) {
        units[k] = unit;
      }
    }
    std::vector<Ring> rings;
    for (int k = 0; k < points.size(); ++k) {
      const double height = points.start(k).y() - setup.grid().midline();
      if (lengths[k] > 0 && (k < points.images() || k >= points.active())) {
        rings.push_back(
            {k, units[k], std::numbers::pi * lengths[k],
             settings.diameter > 0 ? 2 * height / settings.diameter : std::copysign(1.0, height)});
      }
    }
    if (rings.empty()) {
      setup.reject("on", "has no curve that runs along the axis.");
    }
    return rings;
  }

  [[nodiscard]] HoopLaw law_of(const Formula& formula, const char* setting,
                               const Settings& settings, const Setup& setup) const {
    const Grid& grid = setup.grid();
    HoopLaw law(formula, diameter(rings_.front(), state_.position),
                settings.diameter > 0 ? 4 * settings.diameter : 2 * grid.y.length());
    for (const Ring& ring : rings_) {
      if (const double d = diameter(ring, state_.position); !law.covers(d)) {
        setup.reject(setting,
                     fmt::format("has no value at d = {}, where the wall starts near {}.",
                                 grid.in_words(d), grid.in_words(state_.position.col(ring.point))));
      }
    }
    return law;
  }

  [[nodiscard]] double diameter(const Ring& ring, const Vectors& position) const {
    return 2 * (position(1, ring.point) - midline_) / ring.scale;
  }

  /// Calls `body(ring, reading)` for the points before `end`.
  template <class Body>
  void for_each_ring(const Configuration& now, int end, const Body& body) const {
    if (schedule_ != nullptr) {
      schedule_->activity(now.time, std::span(activity_).first(driven_.size()));
      std::ranges::transform(strengths_, activity_, activity_.begin(), std::multiplies());
    }
    for (const Ring& ring : rings_) {
      if (ring.point >= end) {
        break;
      }
      const double d = diameter(ring, now.position);
      HoopLaw::Reading sum = passive_(d);
      if (const double activity = activity_[ring.unit]; activity != 0) {
        const auto [tension, slope, work] = active_(d);
        sum = {sum.tension + activity * tension, sum.slope + activity * slope,
               sum.work + activity * work};
      }
      body(ring, sum);
    }
  }

  std::string key_;
  const Model& model_;
  State& state_;
  double midline_ = model_.grid.midline();
  const Schedule* schedule_;
  std::vector<std::vector<int>> driven_;  ///< Each unit's points.
  std::vector<double> strengths_;
  std::vector<Ring> rings_;  ///< In the order of their points.
  HoopLaw passive_;
  HoopLaw active_;
  mutable std::vector<double> activity_;  ///< Of each unit, and then a zero.
};

}  // namespace chyle
