#include <chyle/gauge.hpp>
#include <chyle/sampling.hpp>

namespace CHYLE_SPACE {
namespace {

constexpr int most_recent = 4096;  // samples: the state is copied often, so it must stay small
constexpr double notable = 5e-3;   // of the mean: a smaller swing leaves the last sample standing

}  // namespace

Gauge::Quantity Gauge::Quantity::at_line(std::size_t line, std::size_t lines) const {
  const std::string number = std::to_string(line + 1);
  return lines > 1
             ? Quantity{name + "_" + number, unit,
                        label + (dimensions == 2 ? " at line " : " at section ") + number, headline}
             : *this;
}

Gauge::Gauge(Setup& setup, std::vector<Quantity> quantities)
    : model_(setup.model()),
      name_(setup.name()),
      quantities_(std::move(quantities)),
      times_(setup.keep_numbers("recent_times")) {
  for (const Quantity& quantity : quantities_) {
    setup.output().columns.push_back({quantity.name, quantity.unit});
    recent_.push_back(quantity.headline ? &setup.keep_numbers("recent." + quantity.name) : nullptr);
    if (quantity.headline) {
      recent_.back()->reserve(most_recent + 1);
      setup.output().readings.wanted = true;
    }
  }
  times_.reserve(most_recent + 1);
}

void Gauge::sample(Sample& sample) {
  measure(sample.row);
  if (times_.empty() || times_.back() < model_.state.time) {
    remember(sample.row);
  }
}

void Gauge::follow_steps(Setup& setup, Pressure pressure) {
  setup.output().readings.offered = true;
  setup.output().readings.need_pressure = pressure == Pressure::read;
}

void Gauge::read(std::span<double> row) {
  measure(row);
  remember(row);
}

void Gauge::remember(std::span<const double> values) {
  times_.push_back(model_.state.time);
  const auto early = std::ranges::lower_bound(times_, (0.5 - 1e-9) * times_.back());
  const auto stale = std::max(early - times_.begin(), std::ssize(times_) - most_recent);
  times_.erase(times_.begin(), times_.begin() + stale);
  for (std::size_t n = 0; n < recent_.size(); ++n) {
    if (std::vector<double>* recent = recent_[n]) {
      recent->push_back(values[n]);
      recent->erase(recent->begin(), recent->begin() + stale);
    }
  }
}

void Gauge::conclude(Results& results) const {
  std::vector<double> values(quantities_.size());
  measure(values);
  for (std::size_t n = 0; n < values.size(); ++n) {
    const auto& [name, unit, label, headline] = quantities_[n];
    // A quantity that is zero swings by rounding alone, as its fellows of the same unit show.
    double largest = 0;
    for (std::size_t other = 0; other < values.size(); ++other) {
      largest = std::fmax(largest, quantities_[other].unit == unit ? std::abs(values[other]) : 0);
    }
    const Oscillation found = headline ? oscillation_of(times_, *recent_[n]) : Oscillation{};
    if (!found.swings ||
        found.amplitude() <= std::max({notable * std::abs(found.mean), 1e-4 * largest,
                                       rounding_level(model_, unit)})) {
      results.add(name, values[n], unit, label).headline = headline;
      continue;
    }
    results.add(name, values[n], unit, label + ", at the end");
    results.add(name + "_mean", found.mean, unit, label + ": late mean").headline = true;
    results.add(name + "_amplitude", found.amplitude(), unit, label + ": late amplitude").headline =
        true;
    if (found.repeats) {
      results.add(name + "_frequency", found.frequency, "Hz", label + ": late frequency");
    }
    if (found.amplitude() < 0.01 * largest) {
      continue;  // a tremor beside its fellows, such as an iteration leaves
    }
    const std::string key = name_ + "." + name;
    if (std::optional<Warning> doubt = doubt_of_samples(key, times_, *recent_[n], found)) {
      doubt->doubts = {key + "_mean", key + "_amplitude", key + "_frequency"};
      results.warn(*doubt);
    }
  }
}

}  // namespace CHYLE_SPACE
