#pragma once

#include <chrono>

#include "run/review.hpp"
#include "run/run.hpp"
#include "store/checkpoint.hpp"
#include "store/run_folder.hpp"
#include "store/series.hpp"
#include "store/summary.hpp"

namespace chyle {

/// One process's part of a run, from its start or its checkpoint until it ends or is stopped.
class Sitting {
public:
  /// Writes nothing yet.
  Sitting(Config& config, Experiment& experiment, Review& review, const RunFolder& folder,
          Outcome outcome = {});

  /// Takes the state from the checkpoint. Throws an InputError if the run cannot go on from it.
  void restore(const Provenance& made);

  [[nodiscard]] bool finished() const { return simulation_.finished(); }

  /// Runs, and writes the folder. If `strict`, the first warning is a failure.
  [[nodiscard]] RunEnd run(Listener& listener, bool strict);

private:
  void simulate(Listener& listener, bool strict);
  /// Tells the listener of the warnings that it has not heard.
  void announce(const Findings& findings, Listener& listener);
  void save();
  void write_summary();

  Config& config_;
  Experiment& experiment_;
  Review& review_;
  const RunFolder& folder_;
  Outcome outcome_;
  Provenance provenance_;
  Series series_;
  Simulation simulation_;
  bool restored_ = false;
  std::vector<Finding> announced_;
  std::chrono::steady_clock::time_point last_summary_ = std::chrono::steady_clock::now();
};

}  // namespace chyle
