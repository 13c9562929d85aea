#pragma once

#include <chyle/schedule.hpp>

#include "twitch.hpp"

namespace chyle {

class Wave final : public Schedule {
public:
  struct Settings {
    Twitch twitch;
    double lag = 0;
    double lead_in = 0;
    int group = 1;

    void declare(Schema& schema) {
      twitch.declare(schema);
      schema
          .add("lag", lag, "s",
               "Between neighbours: above 0 the wave runs downstream, below 0 upstream.")
          .optional();
      schema
          .add("lead_in", lead_in, "How many lags a downstream wave takes to reach the first unit.")
          .optional();
      schema
          .add("group", group,
               "This many neighbours contract together, and the lag is between groups.")
          .at_least(1)
          .optional();
    }
  };

  Wave(Settings settings, Setup& setup) : settings_(std::move(settings)) {
    settings_.twitch.complete(setup);
  }

  void activity(double time, std::span<double> units) const override {
    const int count = static_cast<int>(units.size());
    const double lag = settings_.lag;
    const int last_group = (count - 1) / settings_.group;
    for (int unit = 0; unit < count; ++unit) {
      if (unit > 0 && (lag == 0 || unit % settings_.group != 0)) {
        units[unit] = units[unit - 1];
        continue;
      }
      const int group = unit / settings_.group;
      units[unit] =
          settings_.twitch(time - lag * (lag > 0 ? settings_.lead_in + group : group - last_group));
    }
  }

  [[nodiscard]] double period() const override { return settings_.twitch.period; }

private:
  Settings settings_;
};

}  // namespace chyle
