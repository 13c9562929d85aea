#pragma once

#include "config/config.hpp"
#include "kernel/simulation.hpp"
#include "store/findings.hpp"

namespace chyle {

/// What summary.json holds beside the experiment's own results.
struct Outcome {
  std::string status = "interrupted";
  std::string error;
  int threads = 1;          ///< A run that starts again takes as many.
  double wall_seconds = 0;  ///< Over all segments of a resumed run.
  std::string vector_target;
};

[[nodiscard]] std::string summary_text(const Config& config, const Experiment& experiment,
                                       const Simulation& simulation, const Outcome& outcome,
                                       const Findings& findings);

/// From a run's summary.json, or the defaults if there is none yet. Throws an InputError if it is
/// damaged or of a newer format.
[[nodiscard]] Outcome read_outcome(const std::filesystem::path& folder);

/// The headline results of summary.json, a line each; all single numbers if none is marked.
/// Each says which warnings put it in doubt.
[[nodiscard]] std::string headline_results(const std::filesystem::path& folder);

}  // namespace chyle
