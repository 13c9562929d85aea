#pragma once

#include <sys/types.h>

#include <chyle/plugin.hpp>
#include <filesystem>

#include "run/listener.hpp"

/// One run from start to end. Nothing here prints, catches signals or ends the process. Bad input
/// throws an InputError before anything is written.
namespace chyle {

struct RunRequest {
  std::filesystem::path input;  ///< The config, or the run folder.
  std::filesystem::path out;    ///< By default, a new folder.
  std::vector<std::string> overrides;
  std::vector<std::string> plugin_paths;
  int threads = 1;
  bool strict = false;                  ///< Whether the first warning is a failure.
  std::vector<Type> types;              ///< The caller's own, beside those of plugins.
  std::filesystem::path runs = "runs";  ///< Holds the new folder, if there is no `out`.
};

struct RunEnd {
  enum class Status : std::uint8_t { finished, already_finished, interrupted, failed };

  Status status;
  std::filesystem::path folder;
  double time = 0;    ///< s: how far it came.
  std::string error;  ///< Why it failed.
  int warnings = 0;   ///< That the config does not accept.
};

/// A run that its caller takes forward. Once it has begun, a failure is not thrown: end() tells it.
class Run {
public:
  /// The second goes on from a run folder's checkpoint, or from the start if it has none.
  enum class From : std::uint8_t { config, folder };

  /// Wires the model, and writes what the folder holds before the first step.
  Run(From from, const RunRequest& request, Listener& listener);
  ~Run();

  /// Whether this is a forked child's copy. That must not advance or end: it is stale, and has
  /// neither the folder's lock nor the threads.
  [[nodiscard]] bool inherited() const;

  /// False once it has finished, failed or been ended.
  [[nodiscard]] bool going() const;

  /// Takes one stretch of steps, and returns whether that came to an output time.
  bool advance();

  /// Writes the checkpoint, the summary and the report, and lets go of the folder. A second call
  /// gives the same answer.
  RunEnd end();

  /// Advances until it stops going or the listener interrupts it, and ends it.
  [[nodiscard]] RunEnd complete();

  /// It lasts as long as the run does, even past end().
  [[nodiscard]] Model& model() const;
  [[nodiscard]] double end_time() const;  ///< s
  [[nodiscard]] std::filesystem::path folder() const;

private:
  struct Parts;

  void start(const RunRequest& request);
  void resume(const RunRequest& request);

  Listener& listener_;
  pid_t process_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace chyle
