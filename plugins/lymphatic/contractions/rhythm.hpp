#pragma once

#include <chyle/cycles.hpp>

namespace chyle {

/// Times a schedule's contractions, from when each unit's activity rises through a threshold.
class Rhythm final : public Diagnostic {
public:
  struct Settings {
    const Schedule* schedule = nullptr;
    int count = 1;
    double threshold = 0.25;

    void declare(Schema& schema) {
      schema.add("schedule", schedule, "The one to time.");
      schema.add("count", count, "How many units it drives.")
          .at_least(1)
          .at_most(100'000)
          .optional();
      schema.add("threshold", threshold, "The activity at which a contraction begins.")
          .positive()
          .optional();
    }
  };

  Rhythm(Settings settings, Setup& setup)
      : settings_(settings), state_(setup.state()), activity_(settings.count) {
    for (const auto& [kept, name] : {std::pair{&last_, "last"},
                                     {&onsets_, "onsets"},
                                     {&peaks_, "peaks"},
                                     {&frequencies_, "frequencies"},
                                     {&strengths_, "strengths"}}) {
      *kept = setup.keep(name, std::vector<double>(settings.count + 1, NAN)).data();
    }
    Output& output = setup.output();
    output.plots = {{"Frequency of contraction", "Frequency",
                     add_numbered_columns(output, "frequency", settings.count, "1/min")}};
  }

  void evolve(double /*length*/) override { observe(); }

  void sample(Sample& sample) override {
    observe();
    std::copy_n(frequencies_, settings_.count, sample.row.begin());
  }

  void conclude(Results& results) const override {
    const auto mean = [&](const double* values) {
      return Eigen::Map<const Eigen::ArrayXd>(values, settings_.count).mean();
    };
    if (!std::isnan(mean(frequencies_))) {
      results.add("frequency", mean(frequencies_), "1/min", "Frequency of contraction").headline =
          true;
      results.add("strength", mean(strengths_), "", "Peak activity");
    }
  }

private:
  /// In every step, since a contraction may be shorter than the time between samples.
  void observe() {
    const int count = settings_.count;
    const double now = state_.time;
    settings_.schedule->activity(now, activity_);
    for (int k = 0; k < count; ++k) {
      if (last_[k] < settings_.threshold && activity_[k] >= settings_.threshold) {
        const double onset = now - (now - last_[count]) * (activity_[k] - settings_.threshold) /
                                       (activity_[k] - last_[k]);
        frequencies_[k] = 1 / (onset - onsets_[k]);
        strengths_[k] = peaks_[k];
        onsets_[k] = onset;
        peaks_[k] = NAN;
      }
      peaks_[k] = std::fmax(peaks_[k], activity_[k]);
      last_[k] = activity_[k];
    }
    last_[count] = now;
  }

  Settings settings_;
  const State& state_;
  std::vector<double> activity_;
  // In the State, with one value for each unit.
  double* last_ = nullptr;  ///< Activities when last read, and then that time.
  double* onsets_ = nullptr;
  double* peaks_ = nullptr;
  double* frequencies_ = nullptr;  ///< Of the last whole beat,
  double* strengths_ = nullptr;    ///< and its peak.
};

}  // namespace chyle
