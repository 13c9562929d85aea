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
class RunSegment {
public:
  /// Writes nothing yet.
  RunSegment(Config& config, Experiment& experiment, Review& review, const RunFolder& folder,
             Listener& listener, Outcome outcome = {});

  /// Takes the state from the checkpoint. Throws an InputError if the run cannot go on from it.
  void restore(const Provenance& made);

  [[nodiscard]] bool finished() const { return simulation_.finished(); }

  /// These four are as in a Run. If `strict`, the first warning is a failure.
  void begin(bool strict);
  [[nodiscard]] bool going() const;
  bool advance();
  [[nodiscard]] RunEnd end();

private:
  using Clock = std::chrono::steady_clock;

  /// Unless the run has failed already. What `work` throws becomes the run's failure.
  void attempt(const std::function<void()>& work);
  [[nodiscard]] bool refused() const { return strict_ && !announced_.empty(); }
  /// Tells the listener of the warnings that it has not heard.
  void announce(const Findings& findings);
  void save();
  void checkpoint();
  void write_summary();
  void write_page() const;

  Config& config_;
  Experiment& experiment_;
  Review& review_;
  const RunFolder& folder_;
  Listener& listener_;
  Outcome outcome_;
  Provenance provenance_;
  Series series_;
  Simulation simulation_;
  bool restored_ = false;
  bool strict_ = false;
  std::vector<Finding> announced_;
  std::size_t raised_ = 0;  ///< How many warnings the state had at the last look.
  Clock::time_point last_summary_ = Clock::now();
  Clock::time_point last_save_;
  Clock::time_point last_flush_;
};

}  // namespace chyle
