#pragma once

#include <filesystem>

#include "run/listener.hpp"

/// One run from start to end. Nothing here prints, catches signals or ends the process. Bad input
/// throws an InputError before anything is written.
namespace chyle {

struct RunRequest {
  std::filesystem::path input;  ///< The config, or the run folder.
  std::filesystem::path out;    ///< By default, a new folder under runs/.
  std::vector<std::string> overrides;
  std::vector<std::string> plugin_paths;
  int threads = 1;
  bool strict = false;  ///< Whether the first warning is a failure.
};

struct RunEnd {
  enum class Status : std::uint8_t { finished, already_finished, interrupted, failed };

  Status status;
  std::filesystem::path folder;
  double time = 0;    ///< s: how far it came.
  std::string error;  ///< Why it failed.
  int warnings = 0;   ///< That the config does not accept.
};

[[nodiscard]] RunEnd start_run(const RunRequest& request, Listener& listener);

/// Goes on from a run folder's checkpoint, or from the start if it has none.
[[nodiscard]] RunEnd resume_run(const RunRequest& request, Listener& listener);

}  // namespace chyle
