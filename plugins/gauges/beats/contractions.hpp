#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace chyle {

/// Only a measured trace has noise and lost frames.
enum class TraceKind : std::uint8_t { model, measured };

struct TracePoint {
  double time;      ///< s
  double diameter;  ///< m
  double passed;    ///< m^3: the volume that has flowed by, or NaN.
};

/// A fall of the diameter, from which it has begun to recover.
struct Contraction {
  double start;      ///< s
  double half_time;  ///< s: when it is half way down, which noise moves least.
  double edd;        ///< m
  double esd;        ///< m
  double passed;     ///< m^3, at its start.
  int trough;        ///< In the trace.
};

/// A fall counts if it is over `threshold` of the diameter, eight times the noise, and a third of
/// one just before it. In a noisy trace, the two diameters are those of polynomials that are fitted
/// there.
[[nodiscard]] std::vector<Contraction> find_contractions(std::span<const TracePoint> trace,
                                                         double threshold, TraceKind kind);

}  // namespace chyle
