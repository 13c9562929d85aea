#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <string>

#include "files/process.hpp"
#include "study/listener.hpp"

/// Slurm's commands, and what their replies say. No single reply is taken for the truth.
namespace chyle {

/// How Slurm knows a job array.
struct JobKey {
  std::string name;     ///< Unique, since job ids come round again.
  std::string id;       ///< Empty until Slurm has told it.
  std::string cluster;  ///< Empty for the local one.
  std::string user;     ///< Who submitted it; empty for a job of the first release.

  /// The command that ends the job.
  [[nodiscard]] std::string scancel() const;
};

/// What one look at the queue showed.
struct Sighting {
  enum class Standing : std::uint8_t { live, gone, unknown };

  Standing standing = Standing::unknown;
  std::string id;                 ///< Empty if Slurm listed no task.
  std::size_t left = 0;           ///< The tasks that have not ended.
  std::size_t running = 0;        ///< Those of them that have a node.
  std::set<std::string> reasons;  ///< Why the others wait, in Slurm's words.
  std::set<std::string> ends;     ///< The states of those that have ended, such as TIMEOUT.
  std::string complaint;          ///< Why the standing is unknown.
};

class SlurmQueue {
public:
  explicit SlurmQueue(StudyListener& listener) : listener_(listener) {}

  /// Asks squeue, and then scontrol if squeue shows no live task. It stops waiting for a slow
  /// answer once that is `needless`.
  [[nodiscard]] Sighting look(const JobKey& job, const std::function<bool()>& needless);

  /// The most tasks that one array should have on a cluster.
  [[nodiscard]] std::size_t most_tasks(const std::string& cluster);

  /// Runs sbatch. On a full queue sbatch tries for two minutes, which only a `patient` caller
  /// waits for.
  [[nodiscard]] Answer submit(const Command& command, bool patient);

  /// Sleeps. False if a held signal has come, now or during an earlier command.
  bool pause(double seconds);

  [[nodiscard]] bool interrupted() const { return interrupted_; }

private:
  Answer query(Command command, const std::string& cluster, const std::function<bool()>& needless);

  StudyListener& listener_;
  bool interrupted_ = false;
  bool told_of_delay_ = false;
};

/// Whether sbatch's complaint means that the queue, or the user's share of it, has too few places.
[[nodiscard]] bool is_queue_full(const std::string& errors);

/// What to do about one of Sighting::reasons; empty if it passes by itself.
[[nodiscard]] std::string advice_on(const std::string& reason, const JobKey& job);

}  // namespace chyle
