#include "run/run_segment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "report/report.hpp"
#include "run/vector_target.hpp"

namespace chyle {
namespace {

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

RunSegment::RunSegment(Config& config, Experiment& experiment, Review& review,
                       const RunFolder& folder, Listener& listener, Outcome outcome)
    : config_(config),
      experiment_(experiment),
      review_(review),
      folder_(folder),
      listener_(listener),
      outcome_(std::move(outcome)),
      provenance_{fingerprint(config.tree, experiment.files), experiment.model->team.size()},
      series_(experiment, notation(), folder.pinned().handle()),
      simulation_(experiment, [this](Member& diagnostic) { return series_.sample(diagnostic); }) {
  outcome_.vector_target = choose_vector_target();
  simulation_.interrupted = [&listener] { return listener.interrupted(); };
}

void RunSegment::restore(const Provenance& made) {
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
    if (simulation_.was_shaped_by(checkpoint.end)) {
      saved = *simulation_.before_end;
    }
    simulation_.before_end.reset();
  }
  state.restore(saved);
  series_.require_whole();
  restored_ = true;
}

void RunSegment::write_summary() {
  outcome_.wall_seconds += seconds_since(last_summary_);
  last_summary_ = Clock::now();
  const Findings findings = review_.findings(finished(), outcome_.status == "failed");
  for (const auto& [diagnostic, results] : findings.results) {
    for (const EventTable& table : results.tables()) {
      replace_file(folder_.file(table_stem(diagnostic, table) + ".csv"),
                   table_text(table, notation()));
    }
  }
  replace_file(folder_.summary(),
               summary_text(config_, experiment_, simulation_, outcome_, findings));
}

/// The page shows the folder's name, so it reads by that, and again if that has changed meanwhile.
void RunSegment::write_page() const {
  const PinnedFolder& folder = folder_.pinned();
  for (bool moved = true; moved;) {
    const auto name = folder.name();
    try {
      write_report({name.value_or(folder.handle())}, folder_.file("report.html"));
    } catch (const std::runtime_error&) {
      if (folder.name() == name) {
        throw;
      }
    }
    moved = folder.name() != name;
  }
}

void RunSegment::announce(const Findings& findings) {
  for (const Finding& warning : findings.warnings) {
    if (std::ranges::none_of(announced_, [&](const Finding& heard) {
          return heard.code == warning.code && heard.place == warning.place;
        })) {
      announced_.push_back(warning);
      listener_.warn(warning);
    }
  }
}

void RunSegment::save() {
  series_.sync();
  checkpoint();
}

void RunSegment::checkpoint() {
  write_checkpoint(folder_.checkpoint(), {experiment_.model->state, simulation_.before_end,
                                          provenance_, experiment_.time.end});
}

void RunSegment::attempt(const std::function<void()>& work) {
  if (!outcome_.error.empty()) {
    return;
  }
  try {
    work();
  } catch (const std::exception& error) {
    outcome_.error = *error.what() != '\0' ? folder_.pinned().in_words(error.what())
                                           : "A plugin failed, and gave no reason.";
  } catch (...) {
    outcome_.error = "A plugin threw something that is not a std::exception.";
  }
}

void RunSegment::begin(bool strict) {
  strict_ = strict;
  replace_file(folder_.config(), resolved_text(config_));
  outcome_.status = "interrupted";
  attempt([&] {
    const State& state = experiment_.model->state;
    write_summary();
    if (restored_) {
      // An extended run drops its last rows, so no checkpoint may count them by then.
      checkpoint();
    }
    series_.open();
    if (!restored_) {
      simulation_.start();
    }
    listener_.progress(state.time, experiment_.time.end);
    announce(review_.warnings());
    raised_ = state.warnings.size();
    last_save_ = last_flush_ = Clock::now();
  });
}

bool RunSegment::going() const { return outcome_.error.empty() && !finished() && !refused(); }

bool RunSegment::advance() {
  bool landed = false;
  attempt([this, &landed] {
    const State& state = experiment_.model->state;
    landed = simulation_.advance();
    if (std::exchange(raised_, state.warnings.size()) != state.warnings.size()) {
      announce(review_.warnings());
    }
    listener_.progress(state.time, experiment_.time.end);
    if (seconds_since(last_flush_) >= 1) {  // so that a series can be watched as it grows
      series_.flush();
      last_flush_ = Clock::now();
    }
    if (!finished() && seconds_since(last_save_) >= experiment_.checkpoint.every) {
      save();
      write_summary();
      last_save_ = Clock::now();
    }
  });
  return landed;
}

RunEnd RunSegment::end() {
  attempt([&] {
    save();
    if (finished()) {
      review_.finish();  // after the checkpoint, since a longer run would not have looked just here
      announce(review_.findings(true));
    }
    if (refused()) {
      throw std::runtime_error(fmt::format(
          "--strict stops the run at its first warning, {0}. Mend the cause, or give the config "
          "accept.{0} = \"your reason\".",
          announced_.front().code));
    }
    outcome_.status = finished() ? "finished" : "interrupted";
    write_summary();
  });
  try {
    if (!outcome_.error.empty()) {
      outcome_.status = "failed";
      write_summary();
      series_.flush();
    }
    write_page();
  } catch (const std::exception& second) {
    if (outcome_.error.empty()) {
      throw;
    }
    outcome_.error += '\n' + folder_.pinned().in_words(second.what());  // on a full disk, both fail
  }
  using Status = RunEnd::Status;
  return {!outcome_.error.empty() ? Status::failed
          : finished()            ? Status::finished
                                  : Status::interrupted,
          folder_.path(), experiment_.model->state.time, outcome_.error,
          static_cast<int>(announced_.size())};
}

}  // namespace chyle
