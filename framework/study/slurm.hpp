#pragma once

#include <optional>

#include "study/batch.hpp"
#include "study/slurm_queue.hpp"
#include "study/study.hpp"

namespace chyle {

/// Throws an InputError unless Slurm's commands are installed.
void require_slurm();

/// A job array that works on a batch. Held signals end each wait, and leave the job as it is.
///
/// Its tasks read a file of their own, which nothing deletes while one of its runs is unfinished.
/// So even if Slurm's replies mislead us about the job, the tasks still do their work.
class SlurmJob {
public:
  /// The job that was submitted for a folder, unless it is known to have ended.
  [[nodiscard]] static std::optional<SlurmJob> find(const StudyFolder& folder,
                                                    StudyListener& listener);

  /// Where the cluster allows fewer tasks than there are runs, each task takes several.
  [[nodiscard]] static SlurmJob submit(const Batch& batch, const SlurmRequest& request,
                                       StudyListener& listener);

  /// What a task does; `name` is empty for a job of the first release. Near its time limit the
  /// task stops its run, and requeues itself. Returns whether all its runs have ended.
  static bool run_task(const StudyFolder& folder, const std::string& name, StudyListener& listener);

  /// Waits until the job has ended, and tells the listener whatever holds it up.
  void await(const Watcher& watcher);

  /// Why a sweep that does not attach must stay out of the folder.
  [[nodiscard]] std::string in_use() const;
  /// The job's id, or its name until the id is known.
  [[nodiscard]] const std::string& label() const { return key_.id.empty() ? key_.name : key_.id; }
  [[nodiscard]] std::string scancel() const { return key_.scancel(); }
  [[nodiscard]] bool interrupted() const { return queue_.interrupted(); }
  [[nodiscard]] bool cancelled() const { return seen_.ends.contains("CANCELLED"); }

private:
  SlurmJob(Batch batch, StudyListener& listener);
  SlurmJob(const StudyFolder& folder, const std::string& name, StudyListener& listener);

  [[nodiscard]] std::size_t tasks() const;
  [[nodiscard]] Command sbatch(const SlurmRequest& request) const;
  [[nodiscard]] bool was_accepted(const Answer& answer);
  [[nodiscard]] bool runs_have_ended();
  [[nodiscard]] bool has_ended();
  [[nodiscard]] std::string hindrance() const;
  void await_files();
  void record() const;
  void forget();

  Batch batch_;
  JobKey key_;
  std::size_t runs_per_task_ = 1;
  StudyListener& listener_;
  SlurmQueue queue_;
  Sighting seen_;
  std::size_t ended_runs_ = 0;  ///< The batch's first so many are known to have ended.
};

}  // namespace chyle
