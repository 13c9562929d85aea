#pragma once

#include <chrono>
#include <set>

#include "study/batch.hpp"
#include "study/fit.hpp"
#include "study/listener.hpp"
#include "study/plan.hpp"
#include "study/table.hpp"

namespace chyle {

class SlurmJob;

/// Where and how a study's runs are made.
struct SweepRequest {
  StudyFolder folder;
  std::size_t jobs = 0;  ///< Runs at a time; 0 for one a core.
  bool slurm = false;
  bool strict = false;         ///< Whether the first warning is a failure.
  double patience = INFINITY;  ///< See Batch.
  bool preliminary = false;    ///< Whether more runs will be planned, so that no count is told.
};

/// Thrown where a warning that is known before any run ends a strict study.
class StrictStudy : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Runs what is missing of a study, here or on Slurm, and collects the results.
class Sweep {
public:
  /// Writes the study's own files from the table as it stands.
  using Writer = std::function<void(const ResultTable& table)>;

  /// Checks every run, tells the listener of the warnings that are known, and writes nothing.
  /// `warnings` are the caller's own about the study. Throws an InputError.
  Sweep(Study study, ConfigChecker& checker, StudyListener& listener,
        std::vector<StudyWarning> warnings = {});
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  /// Returns once every run has ended, or at SIGINT or SIGTERM, which it takes for itself
  /// meanwhile. Without a `writer`, it writes results.csv, the fits, study.json and the report.
  void run(const SweepRequest& request, const Writer& writer = {});

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const ResultTable& table() const { return table_; }
  [[nodiscard]] const std::vector<Fit>& fits() const { return fits_; }
  /// Why a fit could not be made; empty if all were.
  [[nodiscard]] const std::string& misfit() const { return misfit_; }
  /// Whether a warning that the config does not accept has been seen, of the study or of a run.
  [[nodiscard]] bool warned() const { return !told_.empty(); }
  /// Whether a signal or a cancelled job ended run().
  [[nodiscard]] bool stopped() const { return stopped_; }

private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Batch unfinished_runs() const;
  void run_unfinished();
  void await(SlurmJob& job);
  [[nodiscard]] Watcher watcher(const char* things);
  void collect();
  void write();
  void tell(const std::vector<StudyWarning>& warnings, const std::string& run);

  Study study_;
  ConfigChecker& checker_;
  StudyListener& listener_;
  Plan plan_;
  SweepRequest request_;
  Writer writer_;
  ResultTable table_;
  std::vector<Fit> fits_;
  std::string misfit_;
  std::set<std::pair<std::string, std::string>> told_;  ///< The codes and places of warnings.
  bool stopped_ = false;
  Clock::time_point idle_until_;  ///< Writing takes at most a hundredth of the time.
};

}  // namespace chyle
