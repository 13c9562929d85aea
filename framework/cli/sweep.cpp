#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sched.h>

#include <algorithm>
#include <set>

#include "cli/commands.hpp"
#include "cli/load_plugins.hpp"
#include "cli/progress.hpp"
#include "kernel/experiment.hpp"
#include "study/process.hpp"
#include "study/slurm.hpp"
#include "study/study_files.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

/// Those that we may use, which in a job or a container are not all of the machine's.
std::size_t cores() {
  cpu_set_t set;
  return sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
}

std::string runs(std::size_t count) {
  return fmt::format("{} run{}", count, count == 1 ? "" : "s");
}

/// One call of `chyle sweep`.
class Sweep {
public:
  /// Checks every run, and writes nothing.
  explicit Sweep(const SweepOptions& options)
      : options_(options),
        study_(read_study(options.study)),
        folder_{options.out.empty() ? "runs" / study_.file.stem() : fs::path(options.out)} {
    Progress progress;
    plan_ = plan_study(study_, wire_, [&](double done) {
      if (progress.due()) {
        progress.show(done, "checking the runs");
      }
    });
    const ResultTable planned = planned_table(plan_);
    for (const FitRequest& fit : study_.fits) {
      check_fit(fit, planned, plan_.diagnostics);
    }
  }

  int run() {
    const File lock = folder_.lock();
    require_known_format(folder_);
    assign_folders(plan_, study_, folder_);
    hold_signals();
    if (const std::string job = live_slurm_job(folder_); !job.empty()) {
      if (!options_.slurm) {
        throw InputError(
            fmt::format("{0} is in use: Slurm job {1} is writing it. Attach with "
                        "--slurm, or end it with: scancel {1}",
                        folder_.path.string(), job));
      }
      fmt::print(stderr, "Attached to Slurm job {}.\n", job);
      await(job);
    }
    if (!interrupted_) {
      run_unfinished();
    }
    return conclude();
  }

private:
  void run_unfinished() {
    Batch batch{.folder = folder_, .program = fs::canonical("/proc/self/exe")};
    for (const std::string& path : options_.plugin_paths) {
      batch.plugin_paths.push_back(fs::absolute(path));
    }
    std::set<std::string> seen;  // two cases may come to one config
    for (const PlannedRun& run : plan_.runs) {
      if (is_unfinished(folder_, run.folder) && seen.insert(run.folder).second) {
        enqueue(run, study_, wire_, folder_);
        batch.runs.push_back(run.folder);
      }
    }
    fmt::print(stderr, "The study has {}: {} to run.\n", runs(plan_.runs.size()),
               batch.runs.empty() ? "nothing" : std::to_string(batch.runs.size()));
    if (batch.runs.empty()) {
      return;
    }
    write();
    if (options_.slurm) {
      const std::string job = submit_to_slurm(batch, study_.slurm);
      fmt::print(stderr, "Submitted Slurm job {}.\n", job);
      await(job);
    } else {
      Progress progress;
      const std::size_t jobs = options_.jobs > 0 ? options_.jobs : cores();
      interrupted_ = run_batch(batch, jobs, watcher(progress, "runs")) != 0;
    }
  }

  void await(const std::string& job) {
    {
      Progress progress;
      interrupted_ = await_slurm_job(folder_, watcher(progress, "tasks")) != 0;
    }
    if (interrupted_) {
      fmt::print(stderr, "Slurm job {0} goes on. To end it: scancel {0}\n", job);
    }
  }

  /// Shows progress, and keeps the results fresh enough to look at during a long sweep.
  Watcher watcher(Progress& progress, const char* things) {
    return [this, &progress, things](std::size_t ended, std::size_t total) {
      if (progress.due()) {
        progress.show(static_cast<double>(ended) / static_cast<double>(total),
                      fmt::format("{} of {} {}", ended, total, things));
      }
      if (Clock::now() > next_write_) {
        write();
      }
    };
  }

  void write() {
    const auto start = Clock::now();
    table_ = planned_table(plan_);
    collect_results(folder_, table_);
    fits_.clear();
    misfit_.clear();
    for (const FitRequest& request : study_.fits) {
      try {
        fits_.push_back(fit_lines(request, table_));
      } catch (const InputError& error) {
        misfit_ = error.what();  // a result is unknown until some run has given it
      }
    }
    write_study_files(folder_, study_.title, table_, fits_);
    next_write_ = Clock::now() + std::chrono::seconds(30) + 100 * (Clock::now() - start);
  }

  int conclude() {
    write();
    std::map<std::string, std::size_t> counts;
    std::size_t shown = 0;
    for (const TableRow& row : table_.rows) {
      ++counts[row.status];
      if (!row.error.empty() && ++shown <= 10) {
        fmt::print(stderr, "{}: {}\n", folder_.run(row.folder).string(), row.error);
      }
    }
    std::vector<std::string> parts;
    for (const char* status : {"finished", "failed", "interrupted", "pending"}) {
      if (counts[status] > 0) {
        parts.push_back(fmt::format("{} {}", counts[status], status));
      }
    }
    fmt::print("{}: {}\nResults: {}\n", runs(table_.rows.size()), fmt::join(parts, ", "),
               folder_.results().string());
    if (!fits_.empty()) {
      fmt::print("Fits:    {}\n", folder_.fits().string());
    }
    fmt::print("Report:  {}\n", folder_.report().string());
    std::fflush(stdout);

    if (counts["failed"] > 0) {
      fmt::print(stderr, "To try a failed run again as it is, 'chyle resume' its folder.\n");
    }
    if (counts["interrupted"] + counts["pending"] > 0) {
      const auto stuck = [](const TableRow& row) {
        return row.status == "interrupted" && !row.error.empty();
      };
      fmt::print(stderr, "{} same command goes on from here.\n",
                 std::ranges::any_of(table_.rows, stuck) ? "Once that is mended, the" : "The");
      if (options_.slurm && !interrupted_) {
        fmt::print(stderr, "Slurm's logs are in {}\n", folder_.slurm().string());
      }
    } else if (!misfit_.empty() && counts["finished"] > 0) {
      throw InputError(misfit_ + "\nOnce that is mended, the same command fits without running.");
    }
    return counts["finished"] == table_.rows.size() ? 0 : 1;
  }

  InputFiles wire(const Config& config) {
    const auto folders = plugin_folders(config.tree);
    auto catalog = catalogs_.find(folders);
    if (catalog == catalogs_.end()) {
      catalog = catalogs_.emplace(folders, load_plugins(options_.plugin_paths, &config.tree)).first;
    }
    return Experiment(config.tree, catalog->second, notation()).files;
  }

  const SweepOptions& options_;
  Study study_;
  StudyFolder folder_;
  std::map<std::vector<fs::path>, Catalog> catalogs_;  ///< By the config's plugin_path.
  Wire wire_ = [this](const Config& config) { return wire(config); };
  Plan plan_;
  ResultTable table_;
  std::vector<Fit> fits_;
  std::string misfit_;  ///< Why a fit could not be made.
  bool interrupted_ = false;
  Clock::time_point next_write_;
};

}  // namespace

int sweep_command(const SweepOptions& options) {
  if (options.slurm) {
    require_slurm();
  }
  return Sweep(options).run();
}

int sweep_task_command(const std::string& folder) { return run_slurm_task({folder}); }

}  // namespace chyle
