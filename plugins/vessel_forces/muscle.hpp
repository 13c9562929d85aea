#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// Pulls each part of a wall straight towards the midline, with the force k ds s(t).
class Muscle final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double strength = 0;
    const Schedule* schedule = nullptr;

    void declare(Schema& schema) {
      schema.add("on", on, "Each of its parts is one unit of the schedule.");
      schema.add("strength", strength, "N/m", "Per length of curve, at an activity of 1.")
          .at_least(0);
      schema.add("schedule", schedule, "Gives each unit's activity.");
    }
  };

  Muscle(Settings settings, Setup& setup) : schedule_(*settings.schedule) {
    const Points& points = setup.points();
    if (settings.on.parts.empty()) {
      settings.on.parts = {settings.on.points};
    }
    for (const auto& part : settings.on.parts) {
      auto& unit = units_.emplace_back();
      for (const int k : part) {
        const double height = points.start(k).y() - setup.grid().midline();
        if (k < points.active() && height != 0) {
          unit.push_back({k, std::copysign(settings.strength * points.length(k), -height)});
        }
      }
    }
    activity_.resize(units_.size());
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    schedule_.activity(now.time, activity_);
    for (std::size_t unit = 0; unit < units_.size(); ++unit) {
      const double activity = activity_[unit];
      for (const auto& [k, pull] : units_[unit]) {
        forces(1, k) += activity * pull;
      }
    }
  }

  bool add_stiffness(const Configuration& /*now*/,
                     std::vector<Stiffness>& /*matrix*/) const override {
    return true;  // the force does not depend on positions
  }

private:
  struct Fibre {
    int point;
    double pull;  ///< N
  };

  const Schedule& schedule_;
  std::vector<std::vector<Fibre>> units_;
  mutable std::vector<double> activity_;
};

}  // namespace chyle
