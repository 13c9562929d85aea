#pragma once

#include <functional>
#include <map>

#include "config/config.hpp"
#include "store/fingerprint.hpp"
#include "study/study.hpp"
#include "study/study_folder.hpp"

namespace chyle {

/// Checks and wires a config as `chyle check` does. Throws an InputError.
using Wire = std::function<InputFiles(const Config&)>;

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
  std::string folder;
};

/// A study's distinct runs, all checked. It refers to the study.
struct Plan {
  std::vector<Varied> varied;
  std::vector<PlannedRun> runs;
  std::vector<std::string> diagnostics;  ///< Of any run.
};

/// Writes nothing. `checked` is told the fraction that is done.
[[nodiscard]] Plan plan_study(const Study& study, const Wire& wire,
                              const std::function<void(double)>& checked);

/// Gives each run the folder that has its digest already, or else a new name.
void assign_folders(Plan& plan, const Study& study, const StudyFolder& folder);

/// Saves a run's config and inputs, so that no later edit of the originals can change the run.
void enqueue(const PlannedRun& run, const Study& study, const Wire& wire,
             const StudyFolder& folder);

}  // namespace chyle
