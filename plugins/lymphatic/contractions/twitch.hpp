#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <chyle/setup.hpp>
#include <cmath>
#include <numbers>

namespace chyle {

/// One contraction in each period: tanh((t - onset) / rise) - tanh((t - onset - duration) / fall),
/// summed over this period, its two neighbours, and any others that a long contraction spans.
/// Its plateau is 2. With the shape "cosine" it is sin^2(pi (t - onset) / duration), whose peak
/// is 1.
struct Twitch {
  double period = 0;
  double frequency = 0;
  std::string shape = "tanh";
  double onset = 0;
  double duration = 0;
  double rise = 0;
  double fall = 0;

  void declare(Schema& schema) {
    schema.add("period", period, "s", "Of the cycle.").positive().optional();
    schema
        .add("frequency", frequency, "1/s", "Such as \"10 /min\". It takes the place of `period`.")
        .positive()
        .optional();
    schema.add("shape", shape, "A tanh has a plateau of 2, and a cosine a peak of 1.")
        .one_of({"tanh", "cosine"})
        .optional();
    schema.add("onset", onset, "s", "When in the cycle a tanh is half way up, or a cosine begins.");
    schema.add("duration", duration, "s", "From then until it is half way down, or ends.")
        .positive();
    schema.add("rise", rise, "s", "The time scale of a tanh's rise.").positive().optional();
    schema.add("fall", fall, "s", "That of its fall.").positive().optional();
  }

  /// Call this once the settings are read.
  void complete(const Setup& setup) {
    period = frequency > 0 ? 1 / frequency : period;
    if (period == 0) {
      setup.reject("period", "or `frequency` is needed.");
    }
    for (const char* setting : {"rise", "fall"}) {
      if (setup.has(setting) != (shape == "tanh")) {
        setup.reject(setting,
                     setup.has(setting) ? "is for the shape \"tanh\" alone." : "is missing.");
      }
    }
    check_overlap(setup);
  }

  /// Warns if one contraction has not faded when the next begins, so that the two add up.
  void check_overlap(const Setup& setup) const {
    const double peak = shape == "tanh" ? 2 : 1;
    constexpr int samples = 400;
    double highest = 0;
    double lowest = INFINITY;
    for (int k = 0; k < samples; ++k) {
      highest = std::max(highest, (*this)(k * period / samples));
      lowest = std::min(lowest, (*this)(k * period / samples));
    }
    if (highest > 1.01 * peak || lowest > 0.25 * peak) {
      setup.warn({.code = "overlapping_contractions",
                  .what = fmt::format("Contractions of {:.3g} s come every {:.3g} s in {}, so they "
                                      "pile up: the activity runs from {:.3g} to {:.3g}, where one "
                                      "contraction goes from 0 to at most {}.",
                                      duration, period, setup.key(), lowest, highest, peak),
                  .advice = "Shorten its duration, rise and fall along with its period."});
    }
  }

  [[nodiscard]] double operator()(double time) const {
    // tanh(x) = 1 - 2 / (exp(2 x) + 1), at a third of the cost.
    const auto step = [](double x) { return x > 20 ? 0 : x < -20 ? 2 : 2 / (std::exp(2 * x) + 1); };
    const double start = std::fmod(onset, period);
    const double phase = time - period * std::floor(time / period) - start;
    double sum = 0;
    const int earlier = static_cast<int>(std::min(std::ceil((start + duration) / period), 1000.0));
    for (int m = start < 0 ? -2 : -1; m <= std::max(earlier, 1); ++m) {
      const double t = phase + m * period;
      if (rise == 0) {
        sum += t > 0 && t < duration ? std::pow(std::sin(std::numbers::pi * t / duration), 2) : 0;
        continue;
      }
      sum += step((t - duration) / fall) - step(t / rise);
    }
    return sum;
  }
};

}  // namespace chyle
