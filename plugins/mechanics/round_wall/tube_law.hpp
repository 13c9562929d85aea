#pragma once

#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/wall_law.hpp>

#include "hoops.hpp"

namespace chyle {

/// The hoop tension with which a long, uniform tube of diameter d holds the pressure of a WallLaw.
/// Its energy, for each first length along the axis, is the integral of that over the area.
class TubeLaw final : public ForceLaw {
public:
  struct Settings {
    Region on;
    WallLaw::Settings wall;
    double diameter = 0;
    const Schedule* schedule = nullptr;
    Region chambers;
    std::vector<double> relative_strengths;
    double conduction_speed = INFINITY;
    double pacemaker = 0;
    Deferred activity;
    double anchoring = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall, all round the axis.");
      wall.declare(schema);
      schema
          .add("diameter", diameter, "m",
               "With this, each part is the same tube scaled: d is this at its first width.")
          .positive()
          .optional();
      schema.add("schedule", schedule, "Gives each unit's activity.").optional();
      schema
          .add("chambers", chambers,
               "Each of its parts is one unit of the schedule. By default, those of `on`.")
          .optional();
      schema.add("relative_strengths", relative_strengths, "A factor for each unit.")
          .at_least(0)
          .optional();
      schema
          .add("conduction_speed", conduction_speed, "m/s",
               "At which the schedule's activity spreads both ways from `pacemaker`.")
          .positive()
          .optional();
      schema.add("pacemaker", pacemaker, "m", "The x at which it starts.").optional();
      schema
          .add("activity", activity,
               "Of each ring, by its first x, t and the scalars. It multiplies a schedule's.")
          .relation()
          .optional();
      schema
          .add("anchoring", anchoring, "Pa/m",
               "Holds each ring at its place along the axis, as in a vessel that is mounted taut.")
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
        law_(settings.wall, setup),
        passive_(law_of(law_.resting, "pressure", settings, setup)),
        active_(law_of(law_.active, "active_pressure", settings, setup)),
        travels_(setup.has("conduction_speed")),
        of_units_(driven_.size() + 1),
        of_rings_(rings_.size()) {
    if (setup.has("pacemaker") && !travels_) {
      setup.reject("pacemaker", "needs a `conduction_speed`.");
    }
    if (travels_ && schedule_ == nullptr) {
      setup.reject("conduction_speed", "needs the `schedule` that is to travel.");
    }
    if (settings.activity.given()) {
      local_ = local_relation(model_, settings.activity, "");
      variables_.resize(first_scalar + model_.scalars.size());
    }
    if (travels_) {
      require_clock(setup);
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_ring(now, model_.points.active(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      ring.add_forces(now.position, law, forces);
    });
  }

  /// With the activity of the moment.
  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for_each_ring(now, model_.points.size(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      sum += ring.energy(now.position, law);
    });
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for_each_ring(now, model_.points.active(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      ring.add_stiffness(now.position, law, matrix);
    });
    return true;
  }

  void add_tensions(const Configuration& now, std::span<double> tensions) const override {
    for_each_ring(now, model_.points.size(), [&](const Ring& ring, const HoopLaw::Reading& law) {
      ring.add_tensions(model_.points, law, tensions);
    });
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
    const Grid& grid = model_.grid;
    for (const Ring& ring : rings_) {
      const double d = ring.diameter(state_.position);
      if (!law_.is_measured(d)) {
        activate(state_.time);
        if (const double held = 2 * reading(ring, d).tension / d; law_.doubts(d, held)) {
          state_.warn(
              law_.doubt(held, key_, "Near " + grid.in_words(state_.position.col(ring.point))));
          return;
        }
      }
      if (d < narrowest || d > widest) {
        state_.warn(
            {"beyond_law", key_,
             fmt::format("Near {} the wall has reached d = {}, but {} is known only from "
                         "{} to {}. Beyond that it goes on straight.",
                         grid.in_words(state_.position.col(ring.point)), grid.in_words(d), key_,
                         grid.in_words(narrowest), grid.in_words(widest)),
             fmt::format("Extend its table, or keep the pressures within what was measured.{}",
                         table_advice)});
        return;
      }
    }
  }

private:
  static constexpr const char* table_advice =
      " configs/lymphangion/isolated.toml makes a whole vessel from a measured table.";

  struct Ring : Hoop {
    std::size_t unit;  ///< Past the last, if none drives it.
    double delay;      ///< s
  };

  /// A schedule that reads the state, as `kinetics` does, knows no past to delay.
  void require_clock(const Setup& setup) const {
    const double period = schedule_->period();
    const auto at = [&](double time) {
      double activity = 0;
      schedule_->activity(time, {&activity, 1});
      return activity;
    };
    for (int n = 1; n < 200; ++n) {
      if (at(n * (period > 0 ? period / 200 : 0.05)) != at(0)) {
        return;
      }
    }
    setup.reject(
        "conduction_speed",
        "needs a schedule that follows a clock, but this one's activity does not change with t.");
  }

  [[nodiscard]] std::vector<Ring> rings_of(const Settings& settings, const Setup& setup) const {
    std::vector<std::size_t> units(setup.points().size(), driven_.size());
    for (std::size_t unit = 0; unit < driven_.size(); ++unit) {
      for (const int k : driven_[unit]) {
        units[k] = unit;
      }
    }
    std::vector<Ring> rings;
    for (const Hoop& hoop : hoops_of(settings.on, settings.diameter, settings.anchoring, setup)) {
      rings.push_back({hoop, units[hoop.point],
                       std::abs(hoop.start.x() - settings.pacemaker) / settings.conduction_speed});
    }
    return rings;
  }

  [[nodiscard]] HoopLaw law_of(const Formula& formula, const char* setting,
                               const Settings& settings, const Setup& setup) const {
    const Grid& grid = setup.grid();
    HoopLaw law(formula, rings_.front().diameter(state_.position),
                settings.diameter > 0 ? 4 * settings.diameter : 2 * grid.y.length());
    for (const Ring& ring : rings_) {
      if (const double d = ring.diameter(state_.position); !law.covers(d)) {
        setup.reject(setting,
                     fmt::format("has no value at d = {}, where the wall starts near {}.{}",
                                 grid.in_words(d), grid.in_words(state_.position.col(ring.point)),
                                 table_advice));
      }
    }
    return law;
  }

  void activate(double time) const {
    const std::span units = std::span(of_units_).first(driven_.size());
    const auto read_schedule = [&](double at) {
      std::ranges::fill(units, schedule_ == nullptr && local_ ? 1 : 0);
      if (schedule_ != nullptr && at >= 0) {
        schedule_->activity(at, units);
      }
      std::ranges::transform(strengths_, units, units.begin(), std::multiplies());
    };
    read_schedule(time);
    for (std::size_t n = 0; n < rings_.size(); ++n) {
      const Ring& ring = rings_[n];
      if (travels_ && ring.unit < units.size()) {
        read_schedule(time - ring.delay);
      }
      of_rings_[n] = of_units_[ring.unit];
      if (local_ && of_rings_[n] != 0) {
        set_local_variables(model_, ring.start, state_.position.col(ring.point), time, variables_);
        of_rings_[n] *= (*local_)(variables_);
      }
    }
  }

  /// With the activity of the last activate().
  [[nodiscard]] HoopLaw::Reading reading(const Ring& ring, double d) const {
    const HoopLaw::Reading rest = passive_(d);
    const double activity = of_rings_[&ring - rings_.data()];
    if (activity == 0) {
      return rest;
    }
    const auto [tension, slope, work] = active_(d);
    return {rest.tension + activity * tension, rest.slope + activity * slope,
            rest.work + activity * work};
  }

  /// Calls `body(ring, reading)` for the points before `end`.
  template <class Body>
  void for_each_ring(const Configuration& now, int end, const Body& body) const {
    activate(now.time);
    for (const Ring& ring : rings_) {
      if (ring.lowest >= end) {
        break;
      }
      body(ring, reading(ring, ring.diameter(now.position)));
    }
  }

  std::string key_;
  const Model& model_;
  State& state_;
  const Schedule* schedule_;
  std::vector<std::vector<int>> driven_;  ///< Each unit's points.
  std::vector<double> strengths_;
  std::vector<Ring> rings_;  ///< In the order of hoops_of().
  WallLaw law_;
  HoopLaw passive_;
  HoopLaw active_;
  bool travels_;
  std::optional<Relation> local_;
  mutable std::vector<double> variables_;
  mutable std::vector<double> of_units_;  ///< The activity of each, and then a zero.
  mutable std::vector<double> of_rings_;
};

}  // namespace chyle
