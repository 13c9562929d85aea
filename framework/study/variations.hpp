#pragma once

#include <nlohmann/json_fwd.hpp>

#include "study/config_checker.hpp"
#include "study/study.hpp"

namespace chyle {

/// The factor on the output intervals: near 1, so that the sampling is as fine as it was; and far
/// from every simple fraction, as all numbers of the golden ratio's family are. It is (3 sqrt(5) -
/// 5) / 2.
constexpr double other_interval = 0.8541020;

/// A config by a method that should not matter to its results.
struct Variation {
  std::string name;   ///< As in convergence.json, such as "half_step".
  std::string label;  ///< Such as "half the step".
  double limit = 0;   ///< The share of its size by which a result may move.
  /// Ways to make it. The first is used, and the next only if its run fails.
  std::vector<std::vector<Assignment>> ways{{}};
  std::vector<std::string> failed_first;  ///< What became of the ways that were given up.

  [[nodiscard]] const std::vector<Assignment>& changes() const { return ways.front(); }
};

/// The variations that apply to a config, and why the others do not.
struct Variations {
  std::vector<Variation> made{{"own", "the config's own"}};
  std::vector<std::pair<std::string, std::string>> left_out;  ///< A name, and a sentence.
  /// What keeps each variation's samples and end where the config's own run had them.
  std::vector<Assignment> held;
};

/// `summary` is that of the finished run of `config`, of which `own` is the wired model.
[[nodiscard]] Variations plan_variations(const Study& study, const Config& config,
                                         const Experiment& own,
                                         const nlohmann::ordered_json& summary,
                                         ConfigChecker& checker);

/// All that --set would have to say for a variation's run, beside the study's own.
[[nodiscard]] std::vector<Assignment> assignments_of(const Variation& variation,
                                                     const std::vector<Assignment>& held,
                                                     const Study& study, const Config& config);

}  // namespace chyle
