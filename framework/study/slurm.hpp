#pragma once

#include "study/batch.hpp"
#include "study/study.hpp"

namespace chyle {

/// Throws an InputError unless Slurm's commands are installed.
void require_slurm();

/// The id of the job array that is queued or running for this folder; empty if there is none.
[[nodiscard]] std::string live_slurm_job(const StudyFolder& folder);

/// Submits one job array, and returns its id. Where it would be longer than the cluster allows,
/// each task takes several runs.
[[nodiscard]] std::string submit_to_slurm(const Batch& batch, const SlurmRequest& request);

/// Waits until the folder's job has left the queue. Returns the held signal that came first, or 0.
int await_slurm_job(const StudyFolder& folder, const Watcher& watcher);

/// What a task of the array does. Near its time limit it stops its run, and requeues itself.
int run_slurm_task(const StudyFolder& folder);

}  // namespace chyle
