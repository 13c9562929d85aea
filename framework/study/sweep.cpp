#include "study/sweep.hpp"

#include <fmt/format.h>
#include <sched.h>

#include "files/host.hpp"
#include "files/process.hpp"
#include "study/slurm.hpp"
#include "study/study_files.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

/// Those that we may use, which in a job or a container are not all of the machine's.
std::size_t cores() {
  cpu_set_t set;
  return sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
}

}  // namespace

Sweep::Sweep(Study study, ConfigChecker& checker, StudyListener& listener,
             std::vector<StudyWarning> warnings)
    : study_(std::move(study)), checker_(checker), listener_(listener) {
  plan_ = plan_study(study_, checker_, [&](std::size_t done, std::size_t total) {
    listener_.progress(done, total, "runs checked");
  });
  listener_.end_progress();
  plan_.warnings.insert(plan_.warnings.end(), warnings.begin(), warnings.end());
  table_ = planned_table(plan_);
  for (const FitRequest& fit : study_.fits) {
    check_fit(fit, table_, plan_.diagnostics);
  }
  tell(plan_.warnings, "");
  for (const auto& [run, warning] : plan_.early_warnings) {
    tell({warning}, run);
  }
}

void Sweep::run(const SweepRequest& request, const Writer& writer) {
  request_ = request;
  writer_ = writer;
  const StudyFolder& folder = request_.folder;
  if (request_.strict && warned()) {
    throw StrictStudy("Nothing was run, since --strict makes a warning a failure.");
  }
  if (request_.slurm) {
    require_slurm();
  }
  const HeldSignals held;
  const FolderLock lock = folder.lock();
  if (!writer_) {
    require_known_format(folder);
  }
  assign_folders(plan_, study_, folder);
  if (lock.read_only()) {
    if (const std::size_t left = unfinished_runs().runs.size(); left > 0) {
      throw std::runtime_error(
          fmt::format("Cannot write to {}, and {} of the study's runs have yet to finish. Copy the "
                      "folder elsewhere, and give that as --out.",
                      folder.path.string(), left));
    }
    listener_.note(
        fmt::format("{} is read-only, so its files stay as they are. There is nothing "
                    "to run.",
                    folder.path.string()));
    collect();
    return;
  }
  if (auto job = SlurmJob::find(folder, listener_)) {
    if (!request_.slurm) {
      throw InputError(job->in_use());
    }
    listener_.note(fmt::format("Attached to Slurm job {}.", job->label()));
    await(*job);
  }
  if (!stopped_) {
    run_unfinished();
  }
  write();
}

Batch Sweep::unfinished_runs() const {
  Batch batch{.folder = request_.folder, .strict = request_.strict, .patience = request_.patience};
  for (const std::string& path : checker_.plugin_paths()) {
    if (!is_script(path)) {  // each run has its own copy of a script
      batch.plugin_paths.push_back(fs::absolute(path));
    }
  }
  std::set<std::string> seen;  // two cases may come to one config
  for (const PlannedRun& run : plan_.runs) {
    if (seen.insert(run.folder).second && batch.is_unfinished(run.folder)) {
      batch.runs.push_back(run.folder);
    }
  }
  return batch;
}

void Sweep::run_unfinished() {
  const Batch batch = unfinished_runs();
  std::set<std::string> waiting(batch.runs.begin(), batch.runs.end());
  for (const PlannedRun& run : plan_.runs) {
    if (waiting.erase(run.folder) > 0) {
      enqueue(run, study_, checker_, request_.folder);
    }
  }
  if (!request_.preliminary) {
    listener_.note(fmt::format("The study has {} run{}: {} to run.", plan_.runs.size(),
                               plan_.runs.size() == 1 ? "" : "s",
                               batch.runs.empty() ? "nothing" : std::to_string(batch.runs.size())));
  }
  if (batch.runs.empty()) {
    return;
  }
  write();
  if (request_.slurm) {
    SlurmJob job = SlurmJob::submit(batch, study_.slurm, listener_);
    if (!job.interrupted()) {
      listener_.note(fmt::format("Submitted Slurm job {}.", job.label()));
      await(job);
    } else if (!job.label().empty()) {
      listener_.note(fmt::format("Slurm may have taken the job. To end it: {}", job.scancel()));
    }
  } else {
    stopped_ = run_batch(batch, request_.jobs > 0 ? request_.jobs : cores(), watcher("runs")) != 0;
    listener_.end_progress();
  }
}

void Sweep::await(SlurmJob& job) {
  job.await(watcher("tasks"));
  listener_.end_progress();
  stopped_ = job.interrupted() || job.cancelled();
  if (job.interrupted()) {
    listener_.note(fmt::format("Slurm job {} goes on. To end it: {}", job.label(), job.scancel()));
  }
}

/// Passes progress on, and keeps the results fresh enough to look at during a long sweep.
Watcher Sweep::watcher(const char* things) {
  return [this, things, written = std::size_t{0}](std::size_t ended, std::size_t total) mutable {
    listener_.progress(ended, total, things);
    if (Clock::now() > idle_until_ + (ended == written ? 30s : 2s)) {
      write();
      written = ended;
    }
  };
}

void Sweep::collect() {
  table_ = planned_table(plan_);
  collect_results(request_.folder, table_);
  for (std::size_t r = 0; r < table_.rows.size(); ++r) {
    tell(table_.rows[r].warnings, describe_run(plan_, plan_.runs[r]));
  }
  fits_.clear();
  misfit_.clear();
  for (const FitRequest& request : study_.fits) {
    try {
      fits_.push_back(fit_lines(request, table_));
    } catch (const InputError& error) {
      misfit_ = error.what();  // a result is unknown until some run has given it
    }
  }
}

void Sweep::write() {
  const auto start = Clock::now();
  collect();
  if (writer_) {
    writer_(table_);
  } else {
    write_study_files(request_.folder, study_.title, table_, fits_);
  }
  idle_until_ = Clock::now() + 100 * (Clock::now() - start);
}

void Sweep::tell(const std::vector<StudyWarning>& warnings, const std::string& run) {
  for (const StudyWarning& warning : warnings) {
    if (!warning.accepted() && told_.emplace(warning.code, warning.place).second) {
      listener_.warning(warning.code, warning.text, run);
    }
  }
}

}  // namespace chyle
