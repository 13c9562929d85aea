#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "study/study_folder.hpp"

namespace chyle {

/// Runs that have been queued or begun, and how to start them.
struct Batch {
  StudyFolder folder;
  std::vector<std::string> runs;
  std::vector<std::string> plugin_paths;
  bool strict = false;         ///< Whether a run fails at its first warning.
  double patience = INFINITY;  ///< s: a run on this machine that takes longer is interrupted.

  /// Whether a run has yet to start, or was interrupted, or was stopped by a strictness that this
  /// batch does not have.
  [[nodiscard]] bool is_unfinished(const std::string& run) const;
};

/// Is told how many runs or tasks have ended, of how many, every second or so.
using Watcher = std::function<void(std::size_t ended, std::size_t total)>;

/// Runs or resumes those that are unfinished, each in a process of its own, `jobs` at a time.
/// At a held signal they write checkpoints and stop. Returns that signal, or 0.
int run_batch(const Batch& batch, std::size_t jobs, const Watcher& watcher);

}  // namespace chyle
