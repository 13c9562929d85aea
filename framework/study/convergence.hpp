#pragma once

#include "study/refinement.hpp"
#include "study/richardson.hpp"
#include "study/sweep.hpp"

namespace chyle {

/// One result of a config on every grid. A list or a table is judged number by number.
struct GridResult : GatheredResult {
  std::vector<GridEstimate> estimates;  ///< For each of its numbers.
  Verdict verdict = Verdict::missing;   ///< The worst of theirs.

  [[nodiscard]] bool converges() const { return verdict < Verdict::too_slow; }
};

/// A config on several grids, run as a study, and the error of its own grid.
class Convergence {
public:
  /// Each override is "KEY=VALUE", as after --set, and holds for the config's own grid. Checks
  /// every grid, and writes nothing. Throws an InputError.
  Convergence(const std::filesystem::path& config, const std::vector<std::string>& overrides,
              const LevelRequest& levels, ConfigChecker& checker, StudyListener& listener);

  /// As Sweep::run(). It writes convergence.json, convergence.csv, results.csv and the report.
  void run(const SweepRequest& request);

  [[nodiscard]] const Refinement& refinement() const { return refinement_; }
  /// Its table has a row for each grid.
  [[nodiscard]] const Sweep& sweep() const { return sweep_; }
  [[nodiscard]] const std::vector<GridResult>& results() const { return results_; }
  /// About the study as a whole, and then those of each grid's run.
  [[nodiscard]] const std::vector<StudyWarning>& warnings() const { return warnings_; }

private:
  Convergence(Study study, const LevelRequest& levels, ConfigChecker& checker,
              StudyListener& listener);

  void judge(const StudyFolder& folder);

  ConfigChecker& checker_;
  StudyListener& listener_;
  Refinement refinement_;
  Sweep sweep_;
  std::vector<GridResult> results_;
  std::vector<StudyWarning> warnings_;
};

}  // namespace chyle
