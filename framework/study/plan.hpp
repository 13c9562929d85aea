#pragma once

#include <functional>
#include <memory>

#include "run/acceptances.hpp"
#include "study/config_checker.hpp"
#include "study/study.hpp"
#include "study/study_folder.hpp"

namespace chyle {

/// A key that differs from run to run, or a set of cases.
struct Varied {
  std::string name;
  bool cases = false;
  std::string set_by;  ///< The cases that decide it, if any do.
};

struct PlannedRun {
  const StudyGrid* grid = nullptr;
  std::size_t place = 0;            ///< Among the grid's combinations.
  std::vector<std::string> values;  ///< One for each Varied, such as "5 Pa"; empty for none.
  std::string digest;               ///< Of all that its results follow from.
  std::string settings;             ///< A digest of the same, but for its parameters.
  std::string folder;
  /// As the study has them now, which a finished run may not. Runs with the same share them.
  std::shared_ptr<const Acceptances> acceptances;
};

/// A study's distinct runs, all checked. It refers to the study.
struct Plan {
  std::vector<Varied> varied;
  std::vector<PlannedRun> runs;
  std::vector<std::string> diagnostics;  ///< Of any run.
  std::vector<StudyWarning> warnings;    ///< About the study as a whole.
  /// The first of each kind that checking the runs raised, after its run in words.
  std::vector<std::pair<std::string, StudyWarning>> early_warnings;
};

/// Such as "aapd = 5 Pa, style = retrograde".
[[nodiscard]] std::string describe_run(const Plan& plan, const PlannedRun& run);

/// The study's config, with its [set] and then more assignments. Throws an InputError.
[[nodiscard]] Config load_run(const Study& study, const std::vector<Assignment>& more);

/// Writes nothing. `checked` is told how many runs are done, of how many.
[[nodiscard]] Plan plan_study(const Study& study, ConfigChecker& checker,
                              const std::function<void(std::size_t, std::size_t)>& checked);

/// Gives each run the folder that has its digest already, or else a new name.
void assign_folders(Plan& plan, const Study& study, const StudyFolder& folder);

/// Saves a run's config and inputs, so that no later edit of the originals can change the run.
void enqueue(const PlannedRun& run, const Study& study, ConfigChecker& checker,
             const StudyFolder& folder);

}  // namespace chyle
