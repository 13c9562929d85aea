#pragma once

#include <chyle/settings.hpp>
#include <cmath>

namespace chyle {

/// One contraction in each period: tanh((t - onset) / rise) - tanh((t - onset - duration) / fall),
/// summed over this period and its two neighbours. Its plateau is 2.
struct Twitch {
  double period = 0;
  double onset = 0;
  double duration = 0;
  double rise = 0;
  double fall = 0;

  void declare(Schema& schema) {
    schema.add("period", period, "s", "Of the cycle.").positive();
    schema.add("onset", onset, "s", "When in the cycle the activity is half way up.");
    schema.add("duration", duration, "s", "From then until it is half way down.").positive();
    schema.add("rise", rise, "s", "The time scale of the rise.").positive();
    schema.add("fall", fall, "s", "That of the fall.").positive();
  }

  [[nodiscard]] double operator()(double time) const {
    // tanh(x) = 1 - 2 / (exp(2 x) + 1), at a third of the cost.
    const auto step = [](double x) { return x > 20 ? 0 : x < -20 ? 2 : 2 / (std::exp(2 * x) + 1); };
    const double phase = time - period * std::floor(time / period) - onset;
    double sum = 0;
    for (const double t : {phase - period, phase, phase + period}) {
      sum += step((t - duration) / fall) - step(t / rise);
    }
    return sum;
  }
};

}  // namespace chyle
