#pragma once

#include <array>
#include <cstdint>
#include <numbers>
#include <optional>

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

/// Over beats, the flow is their volume over their time.
[[nodiscard]] inline Indices mean_of(std::span<const Indices> all, bool beats) {
  Indices sums{};
  double time = 0;
  for (const Indices& one : all) {
    const double weight = beats ? 1 / one[frequency] : 1;
    time += weight;
    for (int index = 0; index < index_count; ++index) {
      sums[index] += index == flow ? weight * one[index] : one[index];
    }
  }
  for (int index = 0; index < index_count; ++index) {
    sums[index] /= index == flow ? time : static_cast<double>(all.size());
  }
  return sums;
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

/// An index whose mean changes by over 2%, and four standard errors, between the beats' two halves.
[[nodiscard]] inline std::optional<BeatIndex> drifting(std::span<const Indices> beats) {
  const std::size_t half = beats.size() / 2;
  const Indices early = mean_of(beats.first(half), true);
  const Indices late = mean_of(beats.last(half), true);
  for (const BeatIndex index : judged_indices) {
    const double error = scatter_of(beats, index) * std::sqrt(2 / static_cast<double>(half));
    if (std::abs(late[index] - early[index]) > std::max(0.02 * size_of(late, index), 4 * error)) {
      return index;
    }
  }
  return std::nullopt;
}

}  // namespace chyle
