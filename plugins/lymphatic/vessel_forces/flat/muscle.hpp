#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// Pulls each part of a wall straight towards the midline, with the force k ds s(t) g(r). Without a
/// length-tension law g is 1. With one, it rises in a line from 0 at the slack radius to 1 at the
/// optimal radius, and stays there.
class Muscle final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double strength = 0;
    const Schedule* schedule = nullptr;
    std::vector<double> relative_strengths;
    double slack_radius = 0;
    double optimal_radius = 0;

    void declare(Schema& schema) {
      schema.add("on", on,
                 "Each of its parts is one unit of the schedule, and keeps its number: "
                 "vessel.contractile[2] is the third.");
      schema.add("strength", strength, "N/m", "Per length of curve, at an activity of 1.")
          .at_least(0);
      schema.add("schedule", schedule, "Gives each unit's activity.");
      schema.add("relative_strengths", relative_strengths, "A factor for each unit.")
          .at_least(0)
          .optional();
      schema
          .add("optimal_radius", optimal_radius, "m",
               "Nearer the midline than this, the muscle weakens.")
          .positive()
          .optional();
      schema.add("slack_radius", slack_radius, "m", "Here it has no strength left.")
          .at_least(0)
          .optional();
    }
  };

  Muscle(const Settings& settings, Setup& setup)
      : schedule_(*settings.schedule),
        midline_(setup.grid().midline()),
        slack_(settings.slack_radius),
        range_(settings.optimal_radius - settings.slack_radius) {
    if ((setup.has("slack_radius") || setup.has("optimal_radius")) && range_ <= 0) {
      setup.reject("slack_radius", "needs an optimal_radius that is larger.");
    }
    const Points& points = setup.points();
    driven_ = settings.on.units();
    const std::vector<double> factors =
        one_for_each_unit(setup, "relative_strengths", settings.relative_strengths, driven_.size());
    for (const auto& part : driven_) {
      const double strength = settings.strength * factors[units_.size()];
      auto& unit = units_.emplace_back();
      for (const int k : part) {
        const double height = points.start(k).y() - midline_;
        if (k < points.active() && height != 0) {
          unit.push_back({k, std::copysign(strength * points.length(k), -height)});
        }
      }
    }
    activity_.resize(units_.size());
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_fibre(now, [&](int k, double pull, double stretch) {
      forces(1, k) += pull * std::clamp(stretch, 0.0, 1.0);
    });
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    if (range_ > 0) {
      for_each_fibre(now, [&](int k, double pull, double stretch) {
        matrix.push_back(
            {k, k,
             Vector(0, stretch > 0 && stretch < 1 ? std::abs(pull) / range_ : 0).asDiagonal()});
      });
    }
    return true;
  }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const override {
    return &schedule == &schedule_ ? driven_ : std::vector<std::vector<int>>{};
  }

  [[nodiscard]] bool is_internal() const override { return true; }

private:
  struct Fibre {
    int point;
    double pull;  ///< N
  };

  /// Calls `body(point, pull, stretch)`; the stretch is 0 at the slack radius and 1 at the optimal.
  template <class Body>
  void for_each_fibre(const Configuration& now, Body body) const {
    schedule_.activity(now.time, activity_);
    for (std::size_t unit = 0; unit < units_.size(); ++unit) {
      const double activity = activity_[unit];
      for (const auto& [k, pull] : units_[unit]) {
        body(k, activity * pull,
             range_ > 0 ? (std::abs(now.position(1, k) - midline_) - slack_) / range_ : 1);
      }
    }
  }

  const Schedule& schedule_;
  double midline_;
  double slack_;
  double range_;
  std::vector<std::vector<int>> driven_;  ///< Each unit's points.
  std::vector<std::vector<Fibre>> units_;
  mutable std::vector<double> activity_;
};

}  // namespace chyle
