#pragma once

#include "study/variations.hpp"
#include "study/yardstick.hpp"

namespace chyle {

/// What the variations make of a result. docs/convergence.md gives the rules.
enum class Agreement : std::uint8_t { agrees, rounding, about_the_run, unconfirmed, moves };

/// As in convergence.json, such as "about_the_run".
[[nodiscard]] std::string_view name_of(Agreement agreement);
/// For people.
[[nodiscard]] std::string_view in_words(Agreement agreement);

/// One result of a config by each variation. The config's own is the first.
struct MethodResult : GatheredResult {
  struct Move {
    /// Of the size. It is NaN if that run has not finished, and infinite for another code, or for
    /// a number in place of none.
    double share = NAN;
    std::size_t item = 0;  ///< Which of its numbers moved most.
  };

  double size = 0;
  std::vector<Move> moves;  ///< For each run.
  std::vector<std::string> moved_by;
  Agreement verdict = Agreement::agrees;

  [[nodiscard]] bool agrees() const { return verdict < Agreement::unconfirmed; }
};

/// The runs of a second opinion, in the order of their variations.
struct MethodRuns {
  const Experiment& own;
  const std::vector<Variation>& variations;
  const std::vector<nlohmann::ordered_json>& summaries;  ///< See read_summaries().
  std::vector<std::filesystem::path> folders;
};

[[nodiscard]] std::vector<MethodResult> compare_methods(const MethodRuns& runs);

}  // namespace chyle
