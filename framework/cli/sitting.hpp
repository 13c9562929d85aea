#pragma once

#include <chrono>

#include "cli/commands.hpp"
#include "store/checkpoint.hpp"
#include "store/run_folder.hpp"
#include "store/series.hpp"
#include "store/summary.hpp"

namespace chyle {

/// Has SIGINT and SIGTERM end the sitting at the next stretch, rather than the process.
void catch_interruptions();

/// One process's part of a run, from its start or its checkpoint until it ends or is stopped.
class Sitting {
public:
  /// Writes nothing yet.
  Sitting(Config& config, Experiment& experiment, const RunFolder& folder, Outcome outcome = {});

  /// Takes the state from the checkpoint. Throws an InputError if the run cannot go on from it.
  void restore(const Provenance& made);

  [[nodiscard]] bool finished() const { return simulation_.finished(); }

  /// Runs, writes the folder, prints the results, and returns the exit status.
  int run(const RunOptions& options);

private:
  void simulate();
  void save();
  void write_summary();

  Config& config_;
  Experiment& experiment_;
  const RunFolder& folder_;
  Outcome outcome_;
  Provenance provenance_;
  Series series_;
  Simulation simulation_;
  bool restored_ = false;
  std::chrono::steady_clock::time_point last_summary_ = std::chrono::steady_clock::now();
};

}  // namespace chyle
