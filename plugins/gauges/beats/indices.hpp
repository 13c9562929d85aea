#pragma once

#include <array>
#include <cstdint>
#include <numbers>

#include "beat_log.hpp"

namespace chyle {

/// What a lab gives for a beat, in SI units.
enum BeatIndex : std::uint8_t {
  edd,
  esd,
  amplitude,
  tone,
  frequency,
  ejection_fraction,
  pump_flow,
  stroke_volume,
  flow,
  index_count
};

struct IndexName {
  const char* name;
  const char* unit;
  const char* label;
  bool headline;
};

inline constexpr std::array<IndexName, index_count> index_names{
    {{"edd", "mm", "End-diastolic diameter", true},
     {"esd", "mm", "End-systolic diameter", true},
     {"amplitude", "mm", "Amplitude", false},
     {"tone", "%", "Tone", false},
     {"frequency", "1/min", "Frequency", true},
     {"ejection_fraction", "%", "Ejection fraction", true},
     {"fractional_pump_flow", "1/min", "Fractional pump flow", false},
     {"stroke_volume", "µL", "Stroke volume", false},
     {"flow", "µL/hr", "Flow", true}}};

using Indices = std::array<double, index_count>;

/// `widest` is the passive diameter at the beat's pressure. It and the length may be NaN.
[[nodiscard]] inline Indices indices_of(const Beat& beat, double widest, double length) {
  const double ejected = 1 - std::pow(beat.esd / beat.edd, 2);
  return {beat.edd,
          beat.esd,
          beat.edd - beat.esd,
          1 - beat.edd / widest,
          1 / beat.period,
          ejected,
          ejected / beat.period,
          std::numbers::pi / 4 * beat.edd * beat.edd * ejected * length,
          beat.passed / beat.period};
}

/// Over beats, the flow is their volume over their time. Over chambers, a value of NaN is left out.
[[nodiscard]] inline Indices mean_of(std::span<const Indices> all, bool beats) {
  Indices means{};
  for (int index = 0; index < index_count; ++index) {
    double weights = 0;
    for (const Indices& one : all) {
      const double weight = beats && index == flow ? 1 / one[frequency] : 1;
      if (beats || !std::isnan(one[index])) {
        means[index] += weight * one[index];
        weights += weight;
      }
    }
    means[index] /= weights;
  }
  return means;
}

/// The size against which an index changes. A flow near zero is judged by what the stroke could
/// give.
[[nodiscard]] inline double size_of(const Indices& beat, BeatIndex index) {
  return std::fmax(std::abs(beat[index]),
                   index == flow ? 0.2 * beat[stroke_volume] * beat[frequency] : 0);
}

/// Of one index, from beat to beat. A trend does not count.
[[nodiscard]] inline double scatter_of(std::span<const Indices> beats, BeatIndex index) {
  double sum = 0;
  for (std::size_t n = 2; n < beats.size(); ++n) {
    sum += std::pow(beats[n][index] - 2 * beats[n - 1][index] + beats[n - 2][index], 2);
  }
  return beats.size() > 2 ? std::sqrt(sum / (6 * static_cast<double>(beats.size() - 2))) : 0;
}

inline constexpr std::array judged_indices{edd, ejection_fraction, frequency, flow};

/// Without the first beats, up to half of all, that are over 1% and three scatters from the later
/// half.
[[nodiscard]] inline std::span<const Indices> settled(std::span<const Indices> beats) {
  const std::span late = beats.subspan(beats.size() / 2);
  const Indices usual = mean_of(late, true);
  const auto differs = [&](const Indices& beat) {
    return std::ranges::any_of(judged_indices, [&](BeatIndex index) {
      return std::abs(beat[index] - usual[index]) >
             0.01 * size_of(usual, index) + 3 * scatter_of(late, index);
    });
  };
  while (beats.size() > late.size() && differs(beats.front())) {
    beats = beats.subspan(1);
  }
  return beats;
}

/// The relative change of an index between the beats' two halves; or 0, within four standard
/// errors.
[[nodiscard]] inline double drift_of(std::span<const Indices> beats, BeatIndex index) {
  const std::size_t half = beats.size() / 2;
  const Indices late = mean_of(beats.last(half), true);
  const double change = late[index] - mean_of(beats.first(half), true)[index];
  const double error = scatter_of(beats, index) * std::sqrt(2 / static_cast<double>(half));
  return std::abs(change) > 4 * error ? change / size_of(late, index) : 0;
}

}  // namespace chyle
