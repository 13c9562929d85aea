#include "study/slurm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "files/json_file.hpp"
#include "study/process.hpp"
#include "study/table.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr int job_format = 1;

// The same for every study: paths reach it as arguments, so no shell reads them. The exec is for
// --signal=B:, which reaches only the script's own process.
constexpr std::string_view script = "#!/bin/sh\nexec \"$@\"\n";

/// Written before the job is submitted, so that no job can run unrecorded.
fs::path job_file(const StudyFolder& folder) { return folder.slurm() / "job.json"; }

struct Job {
  std::string name;  ///< In Slurm; unique, since job ids come round again.
  std::size_t runs_per_task = 1;
  Batch batch;

  [[nodiscard]] std::size_t tasks() const {
    return (batch.runs.size() + runs_per_task - 1) / runs_per_task;
  }
};

Job read_job(const StudyFolder& folder) {
  const Json json = read_versioned_json(job_file(folder), job_format);
  try {
    return {
        json.at("name").get<std::string>(),
        std::max<std::size_t>(1, json.at("runs_per_task").get<std::size_t>()),
        {folder, json.at("runs").get<std::vector<std::string>>(), fs::canonical("/proc/self/exe"),
         json.at("plugin_paths").get<std::vector<std::string>>()}};
  } catch (const Json::exception& error) {
    throw InputError({job_file(folder).string()},
                     fmt::format("the file is damaged: {}", error.what()));
  }
}

std::string answer_to(const Command& command) {
  const Answer answer = ask(command);
  if (!answer.succeeded) {
    throw std::runtime_error(fmt::format("Slurm's {} failed:\n{}", command[0], answer.errors));
  }
  return answer.output;
}

/// The array's id, on a line for each task that has not ended.
std::string queued_tasks(const Job& job) {
  return answer_to({"squeue", "--noheader", "--all", "--array", "--name=" + job.name, "--format=%F",
                    "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,STOPPED,COMPLETING,REQUEUED"});
}

std::size_t longest_array() {
  std::istringstream config(answer_to({"scontrol", "show", "config"}));
  std::size_t longest = 1001;
  for (std::string line; std::getline(config, line);) {
    const std::size_t digits = line.find_first_of("0123456789");
    if (line.starts_with("MaxArraySize") && digits != std::string::npos) {
      longest = std::stoul(line.substr(digits));
    }
    const std::string_view lower_limit = "max_array_tasks=";
    if (const std::size_t at = line.find(lower_limit); at != std::string::npos) {
      longest = std::min(longest, std::stoul(line.substr(at + lower_limit.size())));
    }
  }
  if (longest == 0) {
    throw std::runtime_error("This Slurm cluster allows no job arrays: its MaxArraySize is 0.");
  }
  return longest;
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

std::string from_slurm(const char* variable) {
  const char* value = std::getenv(variable);
  if (value == nullptr) {
    throw InputError(
        fmt::format("{} is not set: this command is for the jobs that 'chyle sweep "
                    "--slurm' submits.",
                    variable));
  }
  return value;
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

std::string live_slurm_job(const StudyFolder& folder) {
  if (!fs::exists(job_file(folder))) {
    return "";
  }
  if (!is_on_path("squeue")) {
    throw InputError(
        fmt::format("A Slurm job may still be writing {}, and there is no squeue here "
                    "to ask. If it has ended, delete {}.",
                    folder.path.string(), job_file(folder).string()));
  }
  const std::string tasks = queued_tasks(read_job(folder));
  if (tasks.empty()) {
    fs::remove(job_file(folder));
  }
  return tasks.substr(0, tasks.find('\n'));
}

std::string submit_to_slurm(const Batch& batch, const SlurmRequest& request) {
  const std::size_t longest = longest_array();
  std::random_device random;
  const Job job{fmt::format("chyle-{:08x}{:04x}", random(), random() & 0xffff),
                std::max(request.runs_per_task, (batch.runs.size() + longest - 1) / longest),
                batch};
  const StudyFolder folder{fs::absolute(batch.folder.path)};
  fs::create_directories(folder.slurm());
  replace_file(folder.slurm() / "task.sh", script);
  replace_file(job_file(folder), json_text({{"format", job_format},
                                            {"name", job.name},
                                            {"runs_per_task", job.runs_per_task},
                                            {"plugin_paths", batch.plugin_paths},
                                            {"runs", batch.runs}}));

  Command command{"sbatch"};
  if (request.seconds) {
    command.push_back(fmt::format("--time={}", std::ceil(*request.seconds / 60)));
  }
  command.insert(command.end(), request.flags.begin(), request.flags.end());
  const double warning = std::clamp(request.seconds.value_or(INFINITY) / 6, 10.0, 120.0);  // s
  command.insert(
      command.end(),
      {"--parsable", "--job-name=" + job.name, fmt::format("--array=0-{}", job.tasks() - 1),
       "--requeue", fmt::format("--signal=B:USR1@{:.0f}", warning), "--open-mode=append",
       "--chdir=" + folder.slurm().string(), "--output=" + log_pattern(folder),
       folder.slurm() / "task.sh", batch.program, "sweep-task", folder.path});
  const std::string id = answer_to(command);
  return id.substr(0, id.find(';'));  // a cluster's name may follow
}

int await_slurm_job(const StudyFolder& folder, const Watcher& watcher) {
  const Job job = read_job(folder);
  int failures = 0;
  // A shared controller should not be asked often, nor a short study kept waiting.
  for (double pause = 0.5;; pause = std::min(1.1 * pause, 30.0)) {
    if (const int number = await_signal(pause); number != 0) {
      return number;
    }
    std::string tasks;
    try {
      tasks = queued_tasks(job);
      failures = 0;
    } catch (const std::runtime_error& error) {
      if (++failures < 10) {  // controllers restart
        continue;
      }
      throw std::runtime_error(
          fmt::format("{}\nThe jobs may go on. The same command attaches to them.", error.what()));
    }
    if (tasks.empty()) {
      fs::remove(job_file(folder));
      for (const auto& entry : fs::directory_iterator(folder.slurm())) {
        if (entry.path().extension() == ".log" && fs::is_empty(entry)) {
          fs::remove(entry);
        }
      }
      return 0;
    }
    const std::size_t left = std::ranges::count(tasks, '\n') + 1;
    watcher(job.tasks() - std::min(left, job.tasks()), job.tasks());
  }
}

int run_slurm_task(const StudyFolder& folder) {
  hold_signals();
  const std::size_t task = std::stoul(from_slurm("SLURM_ARRAY_TASK_ID"));
  const Job job = read_job(folder);
  Batch share = job.batch;
  share.runs.clear();
  // Neighbours cost about the same, so deal the runs out in turn.
  for (std::size_t i = task; i < job.batch.runs.size(); i += job.tasks()) {
    share.runs.push_back(job.batch.runs[i]);
  }
  const int stop = run_batch(share, 1, [](std::size_t, std::size_t) {});
  const bool unfinished =
      std::ranges::any_of(share.runs, [&](const auto& run) { return is_unfinished(folder, run); });
  if (stop == SIGUSR1 && unfinished) {
    fmt::print(stderr, "The time limit is near. The run has stopped, and the task is requeued.\n");
    answer_to(
        {"scontrol", "requeue", fmt::format("{}_{}", from_slurm("SLURM_ARRAY_JOB_ID"), task)});
  }
  return unfinished ? 1 : 0;
}

}  // namespace chyle
