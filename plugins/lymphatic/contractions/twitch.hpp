#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <chyle/setup.hpp>
#include <cmath>

namespace chyle {

/// One contraction in each period: tanh((t - onset) / rise) - tanh((t - onset - duration) / fall),
/// summed over this period, its two neighbours, and any others that a long contraction spans.
/// Its plateau is 2.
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

  /// Warns if one contraction has not faded when the next begins, so that the two add up.
  void check_overlap(const Setup& setup) const {
    constexpr int samples = 400;
    double highest = 0;
    double lowest = INFINITY;
    for (int k = 0; k < samples; ++k) {
      highest = std::max(highest, (*this)(k * period / samples));
      lowest = std::min(lowest, (*this)(k * period / samples));
    }
    if (highest > 2.02 || lowest > 0.5) {
      setup.warn({.code = "overlapping_contractions",
                  .what = fmt::format("Contractions of {:.3g} s come every {:.3g} s in {}, so they "
                                      "pile up: the activity runs from {:.3g} to {:.3g}, where one "
                                      "contraction goes from 0 to at most 2.",
                                      duration, period, setup.key(), lowest, highest),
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
      sum += step((t - duration) / fall) - step(t / rise);
    }
    return sum;
  }
};

}  // namespace chyle
