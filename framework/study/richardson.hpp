#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>
#include <vector>

namespace chyle {

/// What one number does as the spacing halves. docs/convergence.md gives the rules.
enum class Verdict : std::uint8_t {
  unchanged,
  converges,
  irregular,
  settled,
  too_slow,  ///< From here on, the number does not converge.
  oscillates,
  diverges,
  changes,
  missing,
};

/// As in convergence.json, such as "too_slow".
[[nodiscard]] std::string_view name_of(Verdict verdict);
/// For people, such as "does not converge: it swings to and fro".
[[nodiscard]] std::string_view in_words(Verdict verdict);

/// NaN stands for what cannot be estimated.
struct GridEstimate {
  Verdict verdict = Verdict::missing;
  double order = NAN;
  double extrapolated = NAN;
  double error = NAN;   ///< Of the config's own grid.
  double spread = NAN;  ///< The farthest that a finer grid's value lies from the config's own.

  [[nodiscard]] bool converges() const { return verdict < Verdict::too_slow; }
};

/// Richardson's extrapolation and Roache's grid convergence index, from the finest three grids in
/// a row that have a value. `values` are coarsest first, with NaN for none; the config's own grid
/// is number `own`. Differences up to `noise` are rounding.
[[nodiscard]] GridEstimate estimate_grid_error(const std::vector<double>& values, std::size_t own,
                                               double noise);

/// The same for a code, such as a valve's state, which can only stay or change.
[[nodiscard]] GridEstimate compare_codes(const std::vector<double>& values, std::size_t own);

}  // namespace chyle
