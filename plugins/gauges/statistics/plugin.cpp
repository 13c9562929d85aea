#include <fmt/format.h>

#include <chyle/plugin.hpp>
#include <chyle/sampling.hpp>

namespace chyle {
namespace {

/// Listens to other diagnostics' samples, and to the readings that they take between those.
class Statistics final : public Diagnostic {
public:
  struct Settings {
    std::vector<std::string> series;
    double from = -1;
    double to = INFINITY;
    double speed = 0;
    double length = 0;

    void declare(Schema& schema) {
      schema.add("series", series,
                 "Columns of earlier diagnostics, such as \"cylinder.lift\"; or all of one's, by "
                 "its name alone.");
      schema.add("from", from, "s", "The window's start. By default, half of its end.")
          .at_least(0)
          .optional();
      schema.add("to", to, "s", "The window's end. By default, that of the run.")
          .positive()
          .optional();
      schema.add("speed", speed, "m/s", "With `length`, it gives Strouhal numbers.")
          .positive()
          .optional();
      schema.add("length", length, "m", "Such as the diameter.").positive().optional();
    }
  };

  Statistics(Settings settings, Setup& setup)
      : settings_(std::move(settings)), name_(setup.name()), model_(setup.model()) {
    if (settings_.to <= settings_.from) {
      setup.reject("to", "must come after `from`.");
    }
    if (setup.has("speed") != setup.has("length")) {
      setup.reject(setup.has("speed") ? "speed" : "length",
                   "gives a Strouhal number only with both `speed` and `length`.");
    }
    if (settings_.series.empty()) {
      setup.reject("series", "needs a column, but is an empty list.");
    }
    for (const std::string& name : settings_.series) {
      watch(setup, name);
    }
  }

  void sample(Sample& /*sample*/) override {}

  void conclude(Results& results) const override {
    for (const Series& series : series_) {
      const Oscillation found = oscillation_of(*series.times, *series.values);
      const bool empty = std::isnan(found.mean);
      const auto add = [&](const char* name, double value, const std::string& unit,
                           const char* label, bool headline) {
        Result& result = results.add(series.column.name + "_" + name, value, unit,
                                     fmt::format("{} of {}", label, series.key));
        result.headline = headline && series_.size() <= 3;
        result.text = !std::isnan(value) ? ""
                      : empty            ? "none: the window has no sample"
                      : found.swings     ? "none: the window has under a period and a half"
                                         : "none: it does not swing";
      };
      const std::string& unit = series.column.unit;
      const bool strouhal = settings_.speed > 0;
      const bool periodic = std::isfinite(found.frequency);
      add("mean", found.mean, unit, "Mean", true);
      add("amplitude", found.amplitude(), unit, "Amplitude", true);
      add("lowest", found.lowest, unit, "Lowest", false);
      add("highest", found.highest, unit, "Highest", false);
      add("frequency", found.frequency, "Hz", "Main frequency", periodic && !strouhal);
      if (strouhal) {
        add("strouhal", found.frequency * settings_.length / settings_.speed, "", "Strouhal number",
            periodic);
      }
      if (found.swings &&
          found.amplitude() > std::max(1e-3 * std::abs(found.mean), rounding_level(model_, unit))) {
        judge(series, found, results);
      }
    }
  }

private:
  struct Series {
    std::string key;  ///< "diagnostic.column"
    Column column;
    std::vector<double>* times;
    std::vector<double>* values;
  };

  void watch(Setup& setup, const std::string& name) {
    const std::size_t dot = name.find('.');
    Member* member = nullptr;
    try {
      member = &setup.model().find(Kind::diagnostic, name.substr(0, dot));
    } catch (const InputError& error) {
      setup.reject("series", error.what());
    }
    const std::size_t before = series_.size();
    std::vector<std::string> keys;
    for (const Column& column : member->output.columns) {
      keys.push_back(member->name + "." + column.name);
      if (dot == std::string::npos || keys.back() == name) {
        listen(setup, member->output, keys.size() - 1, keys.back());
      }
    }
    if (series_.size() == before) {
      setup.reject("series", fmt::format("names no column: '{}'.{}", name, suggestion(name, keys)));
    }
  }

  void listen(Setup& setup, Output& output, std::size_t index, const std::string& key) {
    const Column& column = output.columns[index];
    for (const Series& other : series_) {
      if (other.column.name == column.name) {
        setup.reject("series", fmt::format("has {} and {}, whose results would share their names. "
                                           "Give each a diagnostic of its own.",
                                           other.key, key));
      }
    }
    auto* times = &setup.keep_numbers(column.name + ".times");
    auto* values = &setup.keep_numbers(column.name + ".values");
    series_.push_back({key, column, times, values});
    const auto listener = [this, times, values, index](std::span<const double> row) {
      const double now = model_.state.time;
      if (now * (1 - 1e-9) <= settings_.to && (times->empty() || times->back() < now)) {
        times->push_back(now);
        values->push_back(row[index]);
        const double from = settings_.from < 0 ? now / 2 : settings_.from;
        const auto early = std::ranges::lower_bound(*times, from * (1 - 1e-9)) - times->begin();
        times->erase(times->begin(), times->begin() + early);
        values->erase(values->begin(), values->begin() + early);
      }
    };
    output.listeners.emplace_back(listener);
    output.readings.listeners.emplace_back(listener);
    output.readings.wanted = true;
    output.readings.from =
        std::min(output.readings.from, settings_.from < 0 ? settings_.to / 2 : settings_.from);
  }

  void judge(const Series& series, const Oscillation& found, Results& results) const {
    const std::span<const double> times = *series.times;
    const std::span<const double> values = *series.values;
    const double periods = found.frequency * (times.back() - times.front());
    const double samples = static_cast<double>(times.size() - 1) / periods;
    std::vector<std::string> doubts;
    for (const Result& result : results.all()) {
      if (result.label.ends_with(" of " + series.key)) {
        doubts.push_back(name_ + "." + result.name);
      }
    }
    // With 10 samples in a period, a peak is missed by up to 5%.
    if (samples < 10) {
      results.warn({"few_samples", series.key,
                    fmt::format("{} has only {:.1f} samples in a period, so its peaks are missed, "
                                "and its true frequency may be higher.",
                                series.key, samples),
                    "Give that diagnostic a shorter `every`.", doubts});
      return;
    }
    if (std::optional<Warning> doubt = doubt_of_samples(series.key, times, values, found)) {
      doubt->doubts = doubts;
      results.warn(*doubt);
      return;
    }
    if (std::isnan(periods)) {
      return;
    }
    const std::size_t half = times.size() / 2;
    const Oscillation first = oscillation_of(times.first(half + 1), values.first(half + 1));
    const Oscillation second = oscillation_of(times.subspan(half), values.subspan(half));
    const double change =
        std::max(std::abs(second.highest - first.highest), std::abs(second.lowest - first.lowest)) /
        found.amplitude();
    if (periods > 1.98 && change > 0.1) {
      results.warn({"drift", series.key,
                    fmt::format("The peaks of {} move by {:.0f}% of its amplitude from the first "
                                "half of the window to the second.",
                                series.key, 100 * change),
                    "Run for longer, and start the window later with `from`.", doubts});
    }
  }

  Settings settings_;
  std::string name_;
  const Model& model_;
  std::vector<Series> series_;
};

}  // namespace
}  // namespace chyle

CHYLE_PLUGIN(registry) {
  registry.supports = {.axisymmetric = true, .no_grid = true};
  registry.job = "Pictures, statistics and stopping";
  registry.add<chyle::Statistics>(
      "statistics", "The mean, amplitude and main frequency of any series over a window.");
}
