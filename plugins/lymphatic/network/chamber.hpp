#pragma once

#include <chyle/hoop_law.hpp>
#include <chyle/network.hpp>
#include <chyle/wall_law.hpp>
#include <numbers>
#include <utility>

namespace chyle {

/// A cylinder of one diameter D, whose variable is its volume. Its wall holds the pressure at its
/// middle, and each half resists by 64 viscosity length / (pi D^4).
class Chamber final : public Part {
public:
  struct Settings {
    double length = 0;
    WallLaw::Settings wall;
    double diameter = 0;
    const Schedule* schedule = nullptr;
    Formula outer_pressure = Formula::constant(0);
    double initial_pressure = 294.1995;

    void declare(Schema& schema) {
      schema.add("length", length, "m", "From valve to valve.").positive();
      wall.declare(schema);
      schema
          .add("diameter", diameter, "m",
               "With formulas: about its largest. They are read up to four times this.")
          .positive()
          .optional();
      schema.add("schedule", schedule, "Its units are the chambers, counted from each inlet.")
          .optional();
      schema
          .add("outer_pressure", outer_pressure, "Pa",
               "Outside its wall. x is the way from the inlet, and z the height.")
          .of({"x", "z", "t"})
          .optional();
      schema
          .add("initial_pressure", initial_pressure, "Pa", "Across its resting wall, at the start.")
          .optional();
    }
  };

  Chamber(Settings settings, Setup& setup)
      : s_(std::move(settings)),
        key_(setup.key()),
        model_(setup.model()),
        state_(setup.state()),
        law_(s_.wall, setup),
        usual_(usual_diameter(setup)),
        resting_(law_.resting, usual_ / 2, 4 * usual_),
        active_(law_.active, usual_ / 2, 4 * usual_),
        first_diameter_(first_diameter(setup)) {}

  [[nodiscard]] Nature nature() const override {
    return {.length = s_.length, .holds_volume = true, .sets_pressure = true, .contracts = true};
  }

  Variable add(const Element& element) override {
    const double section = std::numbers::pi / 4 * element.size * element.size * element.length;
    chambers_.push_back({.per_volume = 1 / section,
                         .conductance = 1 / (4 * std::numbers::pi * model_.fluid.viscosity *
                                             std::pow(element.length, 3)),
                         .strength = element.strength,
                         .unit = element.unit});
    elements_.push_back(&element);
    activities_.resize(std::max<std::size_t>(activities_.size(), element.unit + 1));
    const double volume = section * first_diameter_ * first_diameter_;
    return {volume, volume, true};
  }

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    drive(stage.time);
    for (std::size_t n = 0; n < values.size(); ++n) {
      const Cylinder& own = chambers_[n];
      const auto [from, to, volume, rate] = values[n];
      const double d = std::sqrt(volume * own.per_volume);
      const double activity = own.strength * activities_[own.unit];
      const HoopLaw::Reading rest = resting_(d);
      const HoopLaw::Reading muscle = active_(d);
      const double per_diameter = 1 / d;
      const double half_held = (rest.tension + activity * muscle.tension) * per_diameter;
      const double pressure = 2 * half_held + own.outer_pressure;
      const double stiffness =  // dp/dV
          (rest.slope + activity * muscle.slope - half_held) * own.per_volume * per_diameter *
          per_diameter;
      const double conductance = own.conductance * volume * volume;
      const double opening = 2 * own.conductance * volume;
      const Linear in{conductance * (from - pressure), conductance, 0,
                      opening * (from - pressure) - conductance * stiffness};
      const Linear out{conductance * (pressure - to), 0, -conductance,
                       opening * (pressure - to) + conductance * stiffness};
      equations[n] = {in,
                      out,
                      {rate - in.value + out.value, -conductance, -conductance,
                       stage.slope - in.by_variable + out.by_variable}};
    }
  }

  void review(std::span<const Values> values) override {
    for (int n = 0; n < std::ssize(values); ++n) {
      const double d = std::sqrt(values[n].variable * chambers_[n].per_volume);
      if (!law_.is_measured(d) && !state_.has_warned("beyond_law", key_)) {
        const double held = pressure(n, values[n]) - chambers_[n].outer_pressure;
        if (law_.doubts(d, held)) {
          state_.warn(law_.doubt(held, key_, "In " + elements_[n]->name));
        }
      }
    }
  }

  [[nodiscard]] double pressure(int n, const Values& at) const override {
    return (at.from + at.to - at.rate / (chambers_[n].conductance * at.variable * at.variable)) / 2;
  }

  [[nodiscard]] double diameter(int n, const Values& at) const override {
    return std::sqrt(at.variable / (std::numbers::pi / 4 * elements_[n]->length));
  }

private:
  struct Cylinder {
    double per_volume;   ///< 1/m: times the volume, the square of the law's diameter.
    double conductance;  ///< Of each half, over the square of the volume.
    double strength;
    int unit;
    double outer_pressure = 0;  ///< Pa
  };

  [[nodiscard]] double usual_diameter(const Setup& setup) const {
    if (setup.has("diameter") == setup.has("passive")) {
      setup.reject("diameter",
                   "is needed with the formula `pressure`, and has no meaning with `passive`.");
    }
    return setup.has("diameter") ? s_.diameter : law_.usual_diameter();
  }

  [[nodiscard]] double first_diameter(const Setup& setup) const {
    if (!resting_.covers(usual_ / 2) || !active_.covers(usual_ / 2)) {
      setup.reject("diameter", "is twice a diameter at which the wall's formulas have no value.");
    }
    const auto holds = [&](double d) { return 2 * resting_(d).tension / d > s_.initial_pressure; };
    double low = std::max(resting_.narrowest(), usual_ / 100);
    double high = resting_.widest();
    if (holds(low) || !holds(high)) {
      setup.reject("initial_pressure", "is one that the resting wall holds at no diameter.");
    }
    for (int halving = 0; halving < 60; ++halving) {
      (holds((low + high) / 2) ? high : low) = (low + high) / 2;
    }
    return high;
  }

  /// A schedule may read the state, so what it gave lasts for one step.
  void drive(double time) const {
    if (std::exchange(driven_, {time, state_.time}) == std::pair(time, state_.time)) {
      return;
    }
    if (s_.schedule != nullptr) {
      s_.schedule->activity(time, activities_);
    }
    const bool by_place = s_.outer_pressure.uses("x") || s_.outer_pressure.uses("z");
    for (std::size_t n = 0; n < chambers_.size(); ++n) {
      chambers_[n].outer_pressure =
          n == 0 || by_place ? s_.outer_pressure(elements_[n]->distance, elements_[n]->height, time)
                             : chambers_[0].outer_pressure;
    }
  }

  Settings s_;
  std::string key_;
  const Model& model_;
  State& state_;
  WallLaw law_;
  double usual_;  ///< m
  HoopLaw resting_;
  HoopLaw active_;
  double first_diameter_;
  mutable std::vector<Cylinder> chambers_;
  std::vector<const Element*> elements_;
  mutable std::vector<double> activities_;
  mutable std::pair<double, double> driven_{NAN, NAN};
};

}  // namespace chyle
