#include <fmt/format.h>

#include <algorithm>
#include <chyle/sampling.hpp>
#include <map>

namespace CHYLE_SPACE {
namespace {

constexpr double most_missed = 0.02;  // as in a second opinion
constexpr double spike = 1;           // amplitudes: a sine of six samples bends so much at its peak

double largest_in(const Field& field) {
  double largest = 0;
  for_each_cell(field.grid(),
                [&](const Index& at) { largest = std::fmax(largest, std::abs(field[at])); });
  return largest;
}

/// By the parabola through the sample at an extreme and its neighbours, over the amplitude.
double missed_at(std::span<const double> values, double extreme, double amplitude) {
  const auto n = static_cast<std::size_t>(std::ranges::find(values, extreme) - values.begin());
  if (n == 0 || n + 1 >= values.size()) {
    return 0;
  }
  const double bend = std::abs(values[n - 1] - 2 * values[n] + values[n + 1]);
  const double slope = values[n + 1] - values[n - 1];
  const double missed = bend > spike * amplitude ? bend / 8 : slope * slope / (8 * bend);
  return std::isfinite(missed) ? missed / amplitude : 0;
}

/// How far the mean moves if every other sample is left out. The trapezoidal rule's error is a
/// third of that for a smooth series, and all of it for a pulse between two samples.
double halving_error(std::span<const double> times, std::span<const double> values) {
  double largest = 0;
  for (const std::size_t first : {1, 2}) {
    double sum = 0;
    for (std::size_t n = first; n + 1 < times.size(); n += 2) {
      const double span = times[n + 1] - times[n - 1];
      const double line = std::lerp(values[n - 1], values[n + 1], (times[n] - times[n - 1]) / span);
      sum += std::isfinite(values[n] - line) ? (values[n] - line) * span / 2 : 0;
    }
    largest = std::max(largest, std::abs(sum) / (times.back() - times.front()));
  }
  return largest;
}

/// What the mean may owe to jumps, which samples in step with them always meet on the same side. A
/// jump J costs up to J / 2 for one interval, and puts its neighbours 4 J / 3 in all off the cubics
/// through theirs.
double jump_error(std::span<const double> times, std::span<const double> values) {
  double sum = 0;
  for (std::size_t n = 2; n + 2 < times.size(); ++n) {
    double cubic = 0;
    for (const std::size_t i : {n - 2, n - 1, n + 1, n + 2}) {
      double weight = 1;
      for (const std::size_t k : {n - 2, n - 1, n + 1, n + 2}) {
        weight *= k == i ? 1 : (times[n] - times[k]) / (times[i] - times[k]);
      }
      cubic += weight * values[i];
    }
    const double off = std::abs(values[n] - cubic) * (times[n + 1] - times[n - 1]) / 2;
    sum += std::isfinite(off) ? off : 0;
  }
  return 3.0 / 8 * sum / (times.back() - times.front());
}

}  // namespace

double rounding_level(const Model& model, const std::string& unit) {
  if (model.grid.empty()) {
    return 0;
  }
  const Grid& grid = model.grid;
  const State& state = model.state;
  double length = INFINITY;
  double speed = 0;
  for (const int axis : axes) {
    length = std::min(length, grid.axis(axis).length());
    speed = std::max(speed, largest_in(state.velocity[axis]));
  }
  speed = std::max(speed, state.time > 0 ? length / state.time : 0);
  const double stress =
      std::max({largest_in(state.pressure), model.fluid.viscosity * speed / length,
                model.fluid.density * speed * speed});
  const double area = length * (grid.axisymmetric || dimensions > 2 ? length : grid.depth);
  const std::map<std::string, double> scales{{"", 1},
                                             {"%", 100},
                                             {"rad", 1},
                                             {"m", length},
                                             {"m/s", speed},
                                             {"m^3/s", speed * area},
                                             {"rad/s", speed / length},
                                             {"Pa", stress},
                                             {"N", stress * area},
                                             {"N m", stress * area * length},
                                             {"J", 1e-6 * stress * area * length}};
  const double share = grid.precision == Precision::single ? 1e-6 : 1e-10;
  return scales.contains(unit) ? share * scales.at(unit) : 0;
}

std::optional<Warning> doubt_of_samples(const std::string& key, std::span<const double> times,
                                        std::span<const double> values, const Oscillation& found) {
  const double amplitude = found.amplitude();
  const double peaks =
      (missed_at(values, found.lowest, amplitude) + missed_at(values, found.highest, amplitude)) /
      2 * std::min(1.0, amplitude / (0.05 * std::abs(found.mean)));
  const double mean = std::max(halving_error(times, values), jump_error(times, values)) / 2 /
                      std::max(std::abs(found.mean), 0.1 * amplitude);
  if (!(std::max(peaks, mean) > most_missed)) {
    return std::nullopt;
  }
  return Warning{
      "few_samples", key,
      fmt::format("{} changes so much between its samples that its {} may be {:.0f}% off.", key,
                  peaks > mean ? "amplitude" : "mean", 100 * std::max(peaks, mean)),
      "Give that diagnostic a shorter `every`."};
}

}  // namespace CHYLE_SPACE
