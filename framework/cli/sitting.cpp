#include "cli/sitting.hpp"

#include <fmt/format.h>

#include <atomic>
#include <csignal>

#include "cli/progress.hpp"
#include "cli/vector_target.hpp"
#include "files/quoting.hpp"
#include "report/report.hpp"

namespace chyle {
namespace {

using Clock = std::chrono::steady_clock;

std::atomic<bool> interrupted = false;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::string resume_line(const RunFolder& folder, const RunOptions& options) {
  std::string line = "chyle resume " + shell_word(folder.path().string());
  for (const std::string& path : options.plugin_paths) {
    line += " --plugin-path " + shell_word(path);
  }
  return line;
}

}  // namespace

void catch_interruptions() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int) { interrupted = true; });
  }
  // A file past its limit, or a closed pipe, should be an error that we report and not our end.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

Sitting::Sitting(Config& config, Experiment& experiment, const RunFolder& folder, Outcome outcome)
    : config_(config),
      experiment_(experiment),
      folder_(folder),
      outcome_(std::move(outcome)),
      provenance_{fingerprint(config.tree, experiment.files), experiment.model->team.size()},
      series_(experiment, notation(), folder.path()),
      simulation_(experiment, [this](Member& diagnostic) { return series_.sample(diagnostic); }) {
  outcome_.vector_target = choose_vector_target();
}

void Sitting::restore(const Provenance& made) {
  require_same_settings(made.settings, provenance_.settings);
  State& state = experiment_.model->state;
  State saved = state;
  Checkpoint checkpoint{saved, simulation_.before_end};
  read_checkpoint(folder_.checkpoint(), checkpoint);
  const double end = experiment_.time.end;
  if (end < saved.time) {
    throw InputError(fmt::format("time.end is {:g} s, but the run has already reached {:g} s.", end,
                                 saved.time));
  }
  if (end != checkpoint.end && simulation_.before_end) {
    saved = *std::exchange(simulation_.before_end, std::nullopt);
  }
  state.restore(saved);
  series_.require_whole();
  restored_ = true;
}

void Sitting::write_summary() {
  outcome_.wall_seconds += seconds_since(last_summary_);
  last_summary_ = Clock::now();
  replace_file(folder_.summary(), summary_text(config_, experiment_, simulation_, outcome_));
}

void Sitting::save() {
  series_.sync();
  write_checkpoint(folder_.checkpoint(), {experiment_.model->state, simulation_.before_end,
                                          provenance_, experiment_.time.end});
}

void Sitting::simulate() {
  const State& state = experiment_.model->state;
  const double end = experiment_.time.end;
  if (restored_) {
    // An extended run drops its last rows, so no checkpoint may count them by then.
    write_checkpoint(folder_.checkpoint(),
                     {experiment_.model->state, simulation_.before_end, provenance_, end});
  }
  series_.open();
  if (!restored_) {
    simulation_.start();
  }
  Progress progress(state.time / end);
  auto last_save = Clock::now();
  while (!finished() && !interrupted) {
    simulation_.advance();
    if (progress.due()) {
      series_.flush();
      progress.show(state.time / end, fmt::format("t = {:.4g} of {:g} s", state.time, end));
    }
    if (!finished() && seconds_since(last_save) >= experiment_.checkpoint.every) {
      save();
      write_summary();
      last_save = Clock::now();
    }
  }
  save();
}

int Sitting::run(const RunOptions& options) {
  replace_file(folder_.config(), resolved_text(config_));
  outcome_.status = "interrupted";
  try {
    write_summary();
    simulate();
    outcome_.status = finished() ? "finished" : "interrupted";
    write_summary();
  } catch (const std::exception& error) {
    outcome_.error = error.what();
  } catch (...) {
    outcome_.error = "A plugin threw something that is not a std::exception.";
  }
  if (!outcome_.error.empty()) {
    fmt::print(stderr, "{}\n", outcome_.error);
    outcome_.status = "failed";
    write_summary();
    series_.flush();
  }
  write_report({folder_.path()}, folder_.path() / "report.html");

  const std::string folder = folder_.path().string();
  if (outcome_.status == "finished") {
    fmt::print("{}All results: {}\n", headline_results(folder_.path()), folder);
    return 0;
  }
  const double time = experiment_.model->state.time;
  if (outcome_.status == "failed") {
    fmt::print(stderr, "What was written up to t = {:g} s is in {}\n", time, folder);
  } else {
    fmt::print(stderr, "Interrupted at t = {:g} s. To go on:\n  {}\n", time,
               resume_line(folder_, options));
  }
  return 1;
}

}  // namespace chyle
