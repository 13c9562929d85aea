#pragma once

#include <chyle/setup.hpp>

namespace chyle {

class FormulaSchedule final : public Schedule {
public:
  struct Settings {
    Formula activity;
    double period = 0;

    void declare(Schema& schema) {
      schema.add("activity", activity, "Of the unit i, counted from 0. At rest it is 0.")
          .of({"t", "i"});
      schema.add("period", period, "s", "The cycle. With one, t starts from 0 in each cycle.")
          .positive()
          .optional();
    }
  };

  FormulaSchedule(Settings settings, Setup& setup) : settings_(std::move(settings)) {
    if (!std::isfinite(settings_.activity(0, 0))) {
      setup.reject("activity", "is not finite at the start.");
    }
  }

  void activity(double time, std::span<double> units) const override {
    const double t = settings_.period > 0 ? std::fmod(time, settings_.period) : time;
    for (std::size_t i = 0; i < units.size(); ++i) {
      units[i] = settings_.activity(t, static_cast<double>(i));
    }
  }

  [[nodiscard]] double period() const override { return settings_.period; }

private:
  Settings settings_;
};

}  // namespace chyle
