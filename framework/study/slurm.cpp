#include "study/slurm.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "files/host.hpp"
#include "files/json_file.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;
using Clock = std::chrono::steady_clock;
using Standing = Sighting::Standing;

constexpr int job_format = 1;
constexpr int looks_to_be_sure = 3;  // that a job with unfinished runs is gone
constexpr int longest_lag = 90;      // s, of a network file system behind a task's writes

// The same for every study: variables and paths reach it as arguments, so no shell reads them.
// The exec is for --signal=B:, which reaches only the script's own process.
constexpr std::string_view script = R"(#!/bin/sh
while [ "$1" != -- ]; do export "$1"; shift; done
shift
exec "$@"
)";

/// With no name, the folder's latest job. Both are written before the job is submitted, so that
/// no job can run unrecorded.
fs::path job_file(const StudyFolder& folder, const std::string& name = "") {
  return folder.slurm() / ((name.empty() ? "job" : name) + ".json");
}

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// The cluster that sbatch will submit to, as it chooses it.
std::string cluster_of(const SlurmRequest& request) {
  std::string cluster = variable("SBATCH_CLUSTERS");
  cluster = cluster.empty() ? variable("SLURM_CLUSTERS") : cluster;
  for (const std::string& flag : request.flags) {
    if (flag.starts_with("--clusters=") || flag.starts_with("--cluster=")) {
      cluster = flag.substr(flag.find('=') + 1);
    }
  }
  return cluster;
}

/// sbatch expands a % anywhere in the path, and cannot be told to keep a backslash.
std::string log_pattern(const StudyFolder& folder) {
  std::string pattern;
  for (const char c : folder.slurm().string()) {
    if (c == '\\') {
      throw InputError({folder.path.string()}, "Slurm cannot write to a path with a backslash.");
    }
    pattern.append(c == '%' ? 2 : 1, c);
  }
  return pattern + "/%A_%a.log";
}

std::string from_slurm(const char* name) {
  if (variable(name).empty()) {
    throw InputError(
        fmt::format("{} is not set: this command is for the jobs that 'chyle sweep "
                    "--slurm' submits.",
                    name));
  }
  return variable(name);
}

}  // namespace

void require_slurm() {
  for (const std::string program : {"sbatch", "squeue", "scontrol"}) {
    if (!is_on_path(program)) {
      throw InputError(
          fmt::format("--slurm needs Slurm, but there is no {} on the PATH. Call this "
                      "on a cluster's login node, or leave out --slurm to run here.",
                      program));
    }
  }
}

SlurmJob::SlurmJob(Batch batch, StudyListener& listener)
    : batch_(std::move(batch)), listener_(listener), queue_(listener) {}

SlurmJob::SlurmJob(const StudyFolder& folder, const std::string& name, StudyListener& listener)
    : SlurmJob(Batch{folder}, listener) {
  const Json json = read_versioned_json(job_file(folder, name), job_format);
  try {
    key_ = {json.at("name").get<std::string>(), json.value("id", ""), json.value("cluster", ""),
            json.value("user", "")};
    runs_per_task_ = std::max<std::size_t>(1, json.at("runs_per_task").get<std::size_t>());
    batch_.runs = json.at("runs").get<std::vector<std::string>>();
    batch_.plugin_paths = json.at("plugin_paths").get<std::vector<std::string>>();
    batch_.strict = json.value("strict", false);
  } catch (const Json::exception& error) {
    throw InputError({job_file(folder, name).string()},
                     fmt::format("the file is damaged: {}", error.what()));
  }
}

std::size_t SlurmJob::tasks() const {
  return (batch_.runs.size() + runs_per_task_ - 1) / runs_per_task_;
}

void SlurmJob::record() const {
  const std::string text = json_text({{"format", job_format},
                                      {"name", key_.name},
                                      {"id", key_.id},
                                      {"cluster", key_.cluster},
                                      {"user", key_.user},
                                      {"runs_per_task", runs_per_task_},
                                      {"plugin_paths", batch_.plugin_paths},
                                      {"strict", batch_.strict},
                                      {"runs", batch_.runs}});
  if (!fs::exists(job_file(batch_.folder, key_.name))) {
    replace_file(job_file(batch_.folder, key_.name), text);
  }
  replace_file(job_file(batch_.folder), text);
}

void SlurmJob::forget() {
  std::error_code ignored;
  const bool idle = runs_have_ended();
  if (idle || !key_.user.empty()) {  // the first release's tasks read this very file
    fs::remove(job_file(batch_.folder), ignored);
  }
  if (idle && seen_.standing == Standing::gone) {
    fs::remove(job_file(batch_.folder, key_.name), ignored);
    for (const auto& entry : fs::directory_iterator(batch_.folder.slurm(), ignored)) {
      if (entry.path().extension() == ".log" && fs::is_empty(entry, ignored)) {
        fs::remove(entry, ignored);
      }
    }
  }
}

bool SlurmJob::runs_have_ended() {
  // A run writes its report last. Its task's draft of a log goes once the process has ended.
  const auto has_ended = [&](const std::string& run) {
    std::error_code ignored;
    return !batch_.is_unfinished(run) && !fs::exists(draft_of(batch_.folder.log(run)), ignored);
  };
  while (ended_runs_ < batch_.runs.size() && has_ended(batch_.runs[ended_runs_])) {
    ++ended_runs_;
  }
  return ended_runs_ == batch_.runs.size();
}

/// The runs' own files are the best witness. Against them, Slurm must say so again and again.
bool SlurmJob::has_ended() {
  for (int look = 1;; ++look) {
    seen_ = queue_.look(key_, [&] { return runs_have_ended(); });
    if (key_.id.empty() && !seen_.id.empty()) {
      key_.id = seen_.id;
      record();
    }
    if (seen_.standing == Standing::live || interrupted()) {
      return false;
    }
    if (runs_have_ended() || (seen_.standing == Standing::gone && look == looks_to_be_sure)) {
      return true;
    }
    if (seen_.standing == Standing::unknown || !queue_.pause(seen_.ends.empty() ? 2 * look : 0.5)) {
      return false;
    }
  }
}

std::optional<SlurmJob> SlurmJob::find(const StudyFolder& folder, StudyListener& listener) {
  if (!fs::exists(job_file(folder))) {
    return std::nullopt;
  }
  SlurmJob job(folder, "", listener);
  if (!job.has_ended()) {
    return job;
  }
  job.forget();
  return std::nullopt;
}

std::string SlurmJob::in_use() const {
  const std::string folder = batch_.folder.path.string();
  if (seen_.standing == Standing::live) {
    return fmt::format(
        "{} is in use: Slurm job {} is writing it. Attach with --slurm, or end it with: {}", folder,
        label(), scancel());
  }
  return fmt::format(
      "Slurm job {} may still be writing {}, and Slurm cannot be asked: {}. Attach with --slurm. "
      "Or, if the job has ended, delete {}.",
      label(), folder, is_on_path("squeue") ? seen_.complaint : "there is no squeue here",
      job_file(batch_.folder).string());
}

Command SlurmJob::sbatch(const SlurmRequest& request) const {
  const StudyFolder folder{fs::absolute(batch_.folder.now())};
  Command command{"sbatch"};
  if (request.seconds) {
    command.push_back(fmt::format("--time={}", std::ceil(*request.seconds / 60)));
  }
  command.insert(command.end(), request.flags.begin(), request.flags.end());
  const double warning = std::clamp(request.seconds.value_or(INFINITY) / 6, 10.0, 120.0);  // s
  command.insert(command.end(),
                 {"--parsable", "--job-name=" + key_.name, fmt::format("--array=0-{}", tasks() - 1),
                  "--requeue", fmt::format("--signal=B:USR1@{:.0f}", warning), "--open-mode=append",
                  "--chdir=" + folder.slurm().string(), "--output=" + log_pattern(folder),
                  folder.slurm() / "task.sh"});
  // A task needs these, and SBATCH_EXPORT=NONE would drop them.
  for (const char* name : {"PATH", "LD_LIBRARY_PATH", "CHYLE_PLUGIN_PATH", "CHYLE_VECTOR_TARGET",
                           "UDUNITS2_XML_PATH", "PYTHONPATH"}) {
    if (!variable(name).empty()) {
      command.push_back(fmt::format("{}={}", name, variable(name)));
    }
  }
  command.emplace_back("--");
  command.insert(command.end(), host().command.begin(), host().command.end());
  command.insert(command.end(), {"sweep-task", folder.path, key_.name});
  return command;
}

/// sbatch can fail, or say nothing, after the controller has taken the job.
bool SlurmJob::was_accepted(const Answer& answer) {
  std::istringstream lines(answer.output);
  for (std::string line; std::getline(lines, line);) {  // "id", or "id;cluster"
    const std::size_t end = std::min(line.find(';'), line.size());
    if (end > 0 && line.find_first_not_of("0123456789") >= end) {
      key_.id = line.substr(0, end);
      key_.cluster = end < line.size() ? line.substr(end + 1) : key_.cluster;
      record();
      return true;
    }
  }
  const auto says = [&](const char* words) {
    return answer.errors.find(words) != std::string::npos;
  };
  const bool refused = !answer.succeeded && !answer.cut_short && !answer.errors.empty() &&
                       !says("timed out") && !says("Zero Bytes") && !says("Communication");
  if (!refused && !is_queue_full(answer.errors)) {
    return !has_ended() || !key_.id.empty();
  }
  seen_ = queue_.look(key_, [] { return true; });
  if (!seen_.id.empty()) {
    key_.id = seen_.id;
    record();
  }
  return !key_.id.empty() || interrupted();
}

SlurmJob SlurmJob::submit(const Batch& batch, const SlurmRequest& request,
                          StudyListener& listener) {
  SlurmJob job(batch, listener);
  job.key_ = {.cluster = cluster_of(request), .user = std::to_string(getuid())};
  fs::create_directories(batch.folder.slurm());
  replace_file(batch.folder.slurm() / "task.sh", script);
  std::random_device random;
  for (std::size_t most = job.queue_.most_tasks(job.key_.cluster); !job.interrupted();
       most = job.tasks() / 2) {
    job.key_.name = fmt::format("chyle-{:08x}{:04x}", random(), random() & 0xffff);
    job.runs_per_task_ = std::max(request.runs_per_task, (batch.runs.size() + most - 1) / most);
    const Command command = job.sbatch(request);
    job.record();
    const Answer answer = job.queue_.submit(command, job.tasks() == 1);
    if (job.was_accepted(answer)) {
      if (job.runs_per_task_ > request.runs_per_task) {
        listener.note(fmt::format("To fit the cluster's limits, each task takes up to {} runs.",
                                  job.runs_per_task_));
      }
      break;
    }
    job.forget();
    const bool full = is_queue_full(answer.errors);
    const bool too_long = answer.errors.find("Invalid job array spec") != std::string::npos;
    if (job.tasks() == 1 || !(full || too_long)) {
      throw std::runtime_error(fmt::format(
          "Slurm's sbatch did not take the job{}\n{}",
          answer.errors.empty() ? ", and gave no reason." : ":\n" + answer.errors,
          full ? "The queue has no place for even one task (MaxJobCount or MaxSubmitJobs). Call "
                 "again once other jobs have ended."
               : "Nothing is lost: the same command submits it again."));
    }
    listener.note(fmt::format("Slurm has no place for {} tasks. Trying fewer.", job.tasks()));
  }
  return job;
}

/// Why nothing moves; empty if something does.
std::string SlurmJob::hindrance() const {
  if (seen_.standing == Standing::unknown) {
    return fmt::format(
        "There is no word of Slurm job {}: {}. Still waiting, since its tasks may be at work.",
        label(), seen_.complaint);
  }
  std::string advice;
  for (const std::string& reason : seen_.reasons) {
    advice = advice.empty() ? advice_on(reason, key_) : advice;
  }
  if (seen_.reasons.empty() || (seen_.running > 0 && advice.empty())) {
    return "";
  }
  return fmt::format("Slurm job {} waits, for the reason: {}.{}", label(),
                     fmt::join(seen_.reasons, ", "), advice);
}

/// A task completes only once its runs have ended, so files that say otherwise are late.
void SlurmJob::await_files() {
  for (int second = 0; second < longest_lag && !runs_have_ended() && queue_.pause(1); ++second) {
    if (second == 0) {
      listener_.note(fmt::format("Slurm job {} has completed. Waiting for its files to show in {}.",
                                 label(), batch_.folder.path.string()));
    }
  }
}

void SlurmJob::await(const Watcher& watcher) {
  std::map<std::string, Clock::time_point> told;
  std::size_t ended = 0;
  // A shared controller should not be asked often, nor a short study kept waiting.
  for (double pause = 0.5; queue_.pause(pause) && !has_ended() && !interrupted();
       pause = std::min(1.1 * pause, 30.0)) {
    if (const std::string text = hindrance(); !text.empty() && Clock::now() >= told[text]) {
      listener_.note(text);
      told[text] = Clock::now() + std::chrono::minutes(15);
    }
    if (seen_.standing == Standing::live) {
      ended = tasks() - std::min(seen_.left, tasks());
    }
    watcher(ended, tasks());
  }
  if (seen_.ends == std::set<std::string>{"COMPLETED"}) {
    await_files();
  }
  if (interrupted()) {
    return;
  }
  if (!runs_have_ended()) {
    listener_.note(fmt::format(
        "Slurm job {} has ended before all its runs did{}. Slurm's logs are in {}", label(),
        seen_.ends.empty() ? "" : fmt::format(" ({})", fmt::join(seen_.ends, ", ")),
        batch_.folder.slurm().string()));
  }
  forget();
}

bool SlurmJob::run_task(const StudyFolder& folder, const std::string& name,
                        StudyListener& listener) {
  const HeldSignals held;
  const std::size_t task = std::stoul(from_slurm("SLURM_ARRAY_TASK_ID"));
  *folder.locked = std::make_shared<PinnedFolder>(folder.path);  // the job keeps sweeps out
  const SlurmJob job(folder, name, listener);
  Batch share = job.batch_;
  share.runs.clear();
  // Neighbours cost about the same, so deal the runs out in turn.
  for (std::size_t i = task; i < job.batch_.runs.size(); i += job.tasks()) {
    share.runs.push_back(job.batch_.runs[i]);
  }
  const int stop = run_batch(share, 1, [](std::size_t, std::size_t) {});
  const bool unfinished =
      std::ranges::any_of(share.runs, [&](const auto& run) { return share.is_unfinished(run); });
  if (stop == SIGUSR1 && unfinished) {
    listener.note("The time limit is near. The run has stopped, and the task is requeued.");
    const Command requeue{"scontrol", "requeue",
                          fmt::format("{}_{}", from_slurm("SLURM_ARRAY_JOB_ID"), task)};
    for (int attempt = 0; attempt < 5; ++attempt) {
      const Answer answer = ask(requeue, {"SLURM_CLUSTERS="},
                                [](double seconds, const std::string&) { return seconds < 20; });
      if (answer.succeeded || answer.signal != 0) {
        break;
      }
      listener.note("Slurm's scontrol failed to requeue the task: " + answer.errors);
      if (await_signal(1) != 0) {
        break;
      }
    }
  }
  return !unfinished;
}

}  // namespace chyle
