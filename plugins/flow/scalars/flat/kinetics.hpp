#pragma once

#include <fmt/format.h>

#include <chyle/gauge.hpp>
#include <utility>

#include <chyle/settling.hpp>
#include "lining.hpp"
#include "rate_equations.hpp"
#include "variables.hpp"

namespace chyle {

/// Each unit has variables of its own, such as its muscle's calcium, that follow rate equations.
/// They feel the means over the unit's wall.
class Kinetics final : public Schedule {
public:
  struct Settings {
    Region on;
    std::vector<std::string> variables;
    std::vector<double> initial;
    std::vector<Deferred> rates;
    Deferred activity;
    double period = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall. Each of its parts is a unit.");
      schema.add("variables", variables, "Their names. Each is a pure number.");
      schema.add("initial", initial, "Their first values. By default 0.").optional();
      schema
          .add("rates", rates, "1/s",
               "How fast each grows: of the variables, of t, and of the unit's mean scalars, "
               "shear, stretch and first x and y.")
          .relation();
      schema.add("activity", activity, "Of the same.").relation();
      schema.add("period", period, "s", "Over which gauges average. It drives nothing.")
          .positive()
          .optional();
    }
  };

  Kinetics(const Settings& settings, Setup& setup)
      : state_(setup.state()),
        key_(setup.key()),
        names_(settings.variables),
        period_(settings.period),
        lining_(setup, settings.on),
        units_(patches_by_unit(settings.on)),
        felt_(lining_.variables()),
        variables_(felt_.size() + names_.size()),
        values_(setup.keep_numbers("variables")),
        activities_(setup.keep_numbers("activities", units())),
        slopes_(setup.keep_numbers("slopes", units())) {
    std::vector<Variable> own;
    for (const std::string& name : names_) {
      const auto named = [&](const Scalar* scalar) { return scalar->name() == name; };
      const bool taken =
          std::ranges::count(names_, name) > 1 || std::ranges::any_of(setup.model().scalars, named);
      if (const std::string fault = taken ? "is taken" : fault_in_name(name); !fault.empty()) {
        setup.reject("variables", fmt::format("has the name '{}', which {}.", name, fault));
      }
      own.push_back({name, ""});
    }
    for (const auto& [key, count] : {std::pair{"rates", settings.rates.size()},
                                     std::pair{"initial", settings.initial.size()}}) {
      if (setup.has(key) && count != names_.size()) {
        setup.reject(key, fmt::format("needs one entry for each of the {} variables, but has {}.",
                                      names_.size(), count));
      }
    }
    for (std::size_t n = 0; n < names_.size(); ++n) {
      equations_.unknowns.push_back(
          {felt_.size() + n, lining_.relation(settings.rates[n], "1/s", own), 0, 1e-6});
    }
    activity_ = lining_.relation(settings.activity, "", own);
    for (int unit = 0; unit < units(); ++unit) {
      values_.insert(values_.end(), settings.initial.begin(), settings.initial.end());
      values_.resize((unit + 1) * names_.size());
      feel(unit, 0);
      activities_[unit] = activity_(variables_);
      if (!std::isfinite(activities_[unit])) {
        setup.reject("activity", "is not finite at the start.");
      }
    }
  }

  /// With more or fewer units than its own, each takes the one at its place along the row.
  void activity(double time, std::span<double> units) const override {
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      const std::size_t k = (2 * unit + 1) * units_.size() / (2 * units.size());
      const double ahead = activities_[k] + slopes_[k] * (time - state_.time);
      units[unit] = ahead * activities_[k] <= 0 ? 0 : ahead;
    }
  }

  [[nodiscard]] double period() const override { return period_; }

  void evolve(double length) override {
    for (int unit = 0; unit < units(); ++unit) {
      feel(unit, state_.time - length);
      const bool sound = std::ranges::all_of(variables_, [](double x) { return std::isfinite(x); });
      if (!sound) {
        continue;  // the kernel will find what blew up
      }
      if (!equations_.advance(variables_, time_variable, length) ||
          !std::isfinite(activity_(variables_))) {
        state_.warn({"kinetics", key_,
                     fmt::format("The rates of unit {} have no finite solution, so its variables "
                                 "stood still.",
                                 unit + 1),
                     "Look for a division by 0, or for growth without bound."});
        slopes_[unit] = 0;
        continue;
      }
      std::copy(variables_.begin() + std::ssize(felt_), variables_.end(),
                values_.begin() + unit * std::ssize(names_));
      const double now = activity_(variables_);
      slopes_[unit] = (now - std::exchange(activities_[unit], now)) / length;
    }
  }

  /// The variables are solved for at any step, but laws see the activity as a straight line, and
  /// the variables feel the wall once in a step.
  [[nodiscard]] double step_limit() const override {
    RateEquations::Pace pace;
    double rate = 0;  // 1/s, at which an activity changes
    for (int unit = 0; unit < units(); ++unit) {
      feel(unit, state_.time);
      equations_.find_pace(variables_, time_variable, pace);
      rate = std::fmax(rate, std::abs(slopes_[unit]) / std::max(std::abs(activities_[unit]), 1.0));
    }
    const double settling = settling_step(1 / pace.fastest, state_.time);
    return std::min({0.25 / pace.lasting, 0.05 / rate, settling});
  }

  [[nodiscard]] int units() const { return static_cast<int>(units_.size()); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Past the last variable comes the activity.
  [[nodiscard]] double value(int unit, std::size_t variable) const {
    return variable < names_.size() ? values_[unit * names_.size() + variable] : activities_[unit];
  }

private:
  [[nodiscard]] std::vector<std::vector<const Patch*>> patches_by_unit(const Region& on) const {
    std::map<int, const Patch*> by_point;
    for (const Patch& patch : lining_.patches()) {
      by_point[patch.point] = &patch;
    }
    std::vector<std::vector<const Patch*>> units;
    for (const std::vector<int>& points : on.units()) {
      units.emplace_back();
      for (const int k : points) {
        if (by_point.contains(k)) {
          units.back().push_back(by_point[k]);
        }
      }
    }
    return units;
  }

  void feel(int unit, double time) const {
    std::ranges::fill(variables_, 0);
    for (const Patch* patch : units_[unit]) {
      lining_.read(*patch, time, felt_);
      for (std::size_t n = 0; n < felt_.size(); ++n) {
        variables_[n] += felt_[n] / static_cast<double>(units_[unit].size());
      }
    }
    variables_[time_variable] = time;
    std::copy_n(values_.begin() + unit * std::ssize(names_), names_.size(),
                variables_.begin() + std::ssize(felt_));
  }

  State& state_;
  std::string key_;
  std::vector<std::string> names_;
  double period_;
  Lining lining_;
  std::vector<std::vector<const Patch*>> units_;
  mutable std::vector<double> felt_;       ///< At one patch.
  mutable std::vector<double> variables_;  ///< A unit's means of those, and then its own.
  mutable RateEquations equations_;
  Relation activity_;
  std::vector<double>& values_;  ///< Unit by unit.
  std::vector<double>& activities_;
  std::vector<double>& slopes_;  ///< 1/s: the activities' in the last step.
};

class KineticsGauge final : public Gauge {
public:
  struct Settings {
    const Schedule* schedule = nullptr;

    void declare(Schema& schema) { schema.add("schedule", schedule, "Of the type `kinetics`."); }
  };

  KineticsGauge(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_of(settings, setup)),
        kinetics_(dynamic_cast<const Kinetics&>(*settings.schedule)) {
    follow_steps(setup);
    for (std::size_t column = 0; column < quantities().size(); ++column) {
      const auto& [name, unit, label, headline] = quantities()[column];
      if (column % kinetics_.units() == 0) {
        const std::string stem = name.substr(0, name.rfind('_'));
        setup.output().plots.push_back({stem + " of each unit", stem});
      }
      setup.output().plots.back().y.push_back(name);
    }
  }

private:
  static std::vector<Quantity> quantities_of(const Settings& settings, const Setup& setup) {
    const auto* kinetics = dynamic_cast<const Kinetics*>(settings.schedule);
    if (kinetics == nullptr) {
      setup.reject("schedule", "must be of the type `kinetics`.");
    }
    std::vector<std::string> names = kinetics->names();
    names.emplace_back("activity");
    std::vector<Quantity> all;
    for (const std::string& name : names) {
      for (int unit = 1; unit <= kinetics->units(); ++unit) {
        all.push_back(
            {fmt::format("{}_{}", name, unit), "", fmt::format("{} of unit {}", name, unit)});
      }
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    for (std::size_t column = 0; column < values.size(); ++column) {
      values[column] =
          kinetics_.value(static_cast<int>(column % kinetics_.units()), column / kinetics_.units());
    }
  }

  const Kinetics& kinetics_;
};

}  // namespace chyle
