#include <algorithm>
#include <chyle/oscillation.hpp>
#include <numbers>
#include <vector>

namespace chyle {
namespace {

struct Reading {
  double time;  ///< From 0 to 1.
  double value;
  double weight;  ///< Its share of the time, under a Hann window.
};

/// By the trapezoidal rule, from `start` to the end.
double mean_since(const std::vector<Reading>& readings, double start) {
  double sum = 0;
  for (std::size_t n = 1; n < readings.size(); ++n) {
    const Reading& before = readings[n - 1];
    const Reading& after = readings[n];
    if (const double length = after.time - std::max(before.time, start); length > 0) {
      const double slope = (after.value - before.value) / (after.time - before.time);
      sum += length * (after.value - slope * length / 2);
    }
  }
  return sum / (1 - start);
}

/// The weighted variance that a sinusoid with so many periods explains, beside a constant.
double explained(const std::vector<Reading>& readings, double mean, double periods) {
  double w = 0, c = 0, s = 0, y = 0, cc = 0, ss = 0, cs = 0, yc = 0, ys = 0;  // NOLINT: the sums
  for (const auto& [time, value, weight] : readings) {
    const double cosine = std::cos(2 * std::numbers::pi * periods * time);
    const double sine = std::sin(2 * std::numbers::pi * periods * time);
    w += weight;
    c += weight * cosine;
    s += weight * sine;
    y += weight * (value - mean);
    cc += weight * cosine * cosine;
    ss += weight * sine * sine;
    cs += weight * cosine * sine;
    yc += weight * (value - mean) * cosine;
    ys += weight * (value - mean) * sine;
  }
  cc -= c * c / w;
  ss -= s * s / w;
  cs -= c * s / w;
  yc -= y * c / w;
  ys -= y * s / w;
  return (yc * yc * ss - 2 * yc * ys * cs + ys * ys * cc) / (cc * ss - cs * cs + 1e-9 * w * w);
}

/// How many periods of its strongest sinusoid the series holds.
double main_periods(const std::vector<Reading>& readings, double mean) {
  // The strongest sinusoid is hardly faster than the series turns, which bounds the search.
  int turns = 0;
  for (std::size_t n = 2; n < readings.size(); ++n) {
    const double before = readings[n - 1].value - readings[n - 2].value;
    turns += (before > 0) != (readings[n].value > readings[n - 1].value) ? 1 : 0;
  }
  const int halves = std::min(turns + 4, static_cast<int>(readings.size()) - 1);
  std::vector<double> real(halves + 1);
  std::vector<double> imaginary(halves + 1);
  for (const auto& [time, value, weight] : readings) {
    const double cosine = std::cos(std::numbers::pi * time);
    const double sine = std::sin(std::numbers::pi * time);
    double x = weight * (value - mean);
    double y = 0;
    for (int half = 1; half <= halves; ++half) {
      const double turned = x * cosine - y * sine;
      y = x * sine + y * cosine;
      x = turned;
      real[half] += x;
      imaginary[half] += y;
    }
  }
  int best = 1;
  for (int half = 2; half <= halves; ++half) {
    if (std::hypot(real[half], imaginary[half]) > std::hypot(real[best], imaginary[best])) {
      best = half;
    }
  }
  double low = std::max(0.25, best / 2.0 - 0.6);
  double high = best / 2.0 + 0.6;
  while (high - low > 1e-6) {
    const double middle = (low + high) / 2;
    const bool rises =
        explained(readings, mean, middle + 1e-4) > explained(readings, mean, middle - 1e-4);
    (rises ? low : high) = middle;
  }
  return low;
}

/// The correlation of the series with itself, `lag` earlier.
double autocorrelation(const std::vector<Reading>& readings, double mean, double lag) {
  double product = 0;
  double early = 0;
  double late = 0;
  std::size_t n = 1;
  for (const Reading& reading : readings) {
    if (const double time = reading.time - lag; time >= 0) {
      while (readings[n].time < time) {
        ++n;
      }
      const double share =
          (time - readings[n - 1].time) / (readings[n].time - readings[n - 1].time);
      const double before = std::lerp(readings[n - 1].value, readings[n].value, share) - mean;
      product += before * (reading.value - mean);
      early += before * before;
      late += std::pow(reading.value - mean, 2);
    }
  }
  return product / std::sqrt(early * late);
}

}  // namespace

Oscillation oscillation_of(std::span<const double> times, std::span<const double> values) {
  Oscillation found;
  std::vector<Reading> readings;
  double rise = 0;
  double fall = 0;
  for (std::size_t n = 0; n < times.size(); ++n) {
    if (std::isfinite(values[n])) {
      readings.push_back({times[n], values[n], 0});
      found.lowest = std::fmin(found.lowest, values[n]);
      found.highest = std::fmax(found.highest, values[n]);
      rise = std::max(rise, values[n] - found.lowest);
      fall = std::max(fall, found.highest - values[n]);
    }
  }
  if (readings.empty() || !(readings.back().time > readings.front().time)) {
    found.mean = found.lowest;
    return found;
  }
  const double start = readings.front().time;
  const double duration = readings.back().time - start;
  for (Reading& reading : readings) {
    reading.time = (reading.time - start) / duration;
  }
  for (std::size_t n = 1; n + 1 < readings.size(); ++n) {
    readings[n].weight = (readings[n + 1].time - readings[n - 1].time) *
                         std::pow(std::sin(std::numbers::pi * readings[n].time), 2);
  }
  found.mean = mean_since(readings, 0);
  found.swings = std::min(rise, fall) > 0.5 * found.amplitude() &&
                 found.amplitude() > 1e-6 * std::abs(found.mean);
  if (found.swings && readings.size() > 5) {
    if (const double periods = main_periods(readings, found.mean); periods >= 1.5) {
      found.frequency = periods / duration;
      found.mean = mean_since(readings, std::max(0.0, 1 - std::floor(periods + 0.01) / periods));
      found.repeats = autocorrelation(readings, found.mean, 1 / periods) > 0.5;
    }
  }
  return found;
}

}  // namespace chyle
