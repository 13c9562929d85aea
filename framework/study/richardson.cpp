#include "study/richardson.hpp"

#include <algorithm>
#include <array>

namespace chyle {
namespace {

constexpr double safety = 1.25;      // Roache's factor where three grids confirm an order
constexpr double wide_safety = 3;    // and where they do not
constexpr double least_order = 0.5;  // below it, the tail of the changes is too long to sum
constexpr double most_order = 2.5;   // our schemes are of second order at best
constexpr double settled_within = 1e-3;
constexpr double growth_within = 1e-4;  // changes that grow must be smaller still, to be harmless

struct Wording {
  std::string_view name, words;
};

constexpr std::array<Wording, 9> wordings{{
    {"unchanged", "the same on these grids"},
    {"converges", "converges"},
    {"irregular", "converges, at no clear order"},
    {"settled", "changes by under 0.1%, at no clear order"},
    {"too_slow", "does not converge: its changes hardly shrink"},
    {"oscillates", "does not converge: it swings to and fro"},
    {"diverges", "does not converge: its changes grow"},
    {"changes", "does not converge: it changes with the grid"},
    {"missing", "cannot be judged: too few grids have a value"},
}};

double spread_of(const std::vector<double>& values, std::size_t own) {
  double spread = NAN;
  // If no grid is finer, the next coarser one stands in.
  for (std::size_t level = own + 1 < values.size() ? own + 1 : own - 1; level < values.size();
       ++level) {
    spread = std::fmax(spread, std::abs(values[level] - values[own]));
  }
  return spread;
}

}  // namespace

std::string_view name_of(Verdict verdict) { return wordings.at(static_cast<int>(verdict)).name; }
std::string_view in_words(Verdict verdict) { return wordings.at(static_cast<int>(verdict)).words; }

GridEstimate estimate_grid_error(const std::vector<double>& values, std::size_t own, double noise) {
  GridEstimate estimate{.spread = spread_of(values, own)};
  std::size_t last = values.size() - 1;
  while (last >= 2 && std::isnan(values[last - 2] + values[last - 1] + values[last])) {
    --last;
  }
  if (last < 2 || std::isnan(values[own]) || last < own) {
    return estimate;
  }
  const double coarse = values[last - 2];
  const double medium = values[last - 1];
  const double fine = values[last];
  const double first = medium - coarse;
  const double second = fine - medium;
  const double ratio = first / second;  // 2^order
  const double range = std::max({coarse, medium, fine}) - std::min({coarse, medium, fine});
  // The error is judged on the medium grid or finer, and carried from there to the config's own.
  const double anchor = own == last ? fine : medium;
  const auto conclude = [&](Verdict verdict, double best, double bar_at_anchor) {
    const double distance = std::abs(values[own] - best);
    estimate.verdict = verdict;
    estimate.error =
        std::max(safety * distance, distance + bar_at_anchor - std::abs(anchor - best));
  };

  if (range <= noise) {
    conclude(std::abs(values[own] - fine) <= noise ? Verdict::unchanged : Verdict::irregular, fine,
             range);
    estimate.extrapolated = fine;
    return estimate;
  }
  if (ratio > 0 && std::abs(second) > noise && std::abs(first) > noise) {
    estimate.order = std::log2(ratio);
  }
  if (estimate.order >= least_order && estimate.order <= most_order) {
    estimate.extrapolated = fine + second / (ratio - 1);
    conclude(Verdict::converges, estimate.extrapolated,
             safety * std::abs(anchor - estimate.extrapolated));
  } else if (std::abs(ratio) >= 4) {
    // The last change may be small by chance, as where errors of first and second order cancel.
    // So the bar also covers the limit of a + b h + c h^2 through the three values.
    const double second_order = fine + second / 3;
    const double mixed_order = (8 * fine - 6 * medium + coarse) / 3;
    estimate.extrapolated = ratio > 0 || std::abs(second) <= noise ? second_order : NAN;
    conclude(Verdict::irregular, second_order,
             std::max(wide_safety * std::abs(anchor - second_order),
                      safety * std::abs(anchor - mixed_order)));
  } else if (std::max(range, std::abs(values[own] - fine)) <=
             (estimate.order < 0 ? growth_within : settled_within) * std::abs(fine)) {
    estimate.order = NAN;
    conclude(Verdict::settled, fine, wide_safety * range);
  } else {
    estimate.verdict = std::abs(ratio) < 1 ? Verdict::diverges
                       : ratio < 0         ? Verdict::oscillates
                                           : Verdict::too_slow;
  }
  return estimate;
}

GridEstimate compare_codes(const std::vector<double>& values, std::size_t own) {
  const double spread = spread_of(values, own);
  if (spread == 0) {
    return {Verdict::unchanged, NAN, values[own], 0, 0};
  }
  return {std::isnan(spread) ? Verdict::missing : Verdict::changes};
}

}  // namespace chyle
