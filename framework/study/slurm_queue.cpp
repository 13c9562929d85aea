#include "study/slurm_queue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <sstream>
#include <utility>

#include "files/quoting.hpp"

namespace chyle {
namespace {

constexpr double slow_answer = 5;       // s, after which the user is told
constexpr double longest_answer = 90;   // s
constexpr double longest_submit = 300;  // s; sbatch's own retries take 120

bool holds(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

bool is_number(const std::string& text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

/// Slurm adds states and flags from time to time, so any state that is not listed is a live one.
bool is_end(const std::string& state) {
  static const std::set<std::string> ends{"BOOT_FAIL", "CANCELLED",     "COMPLETED",
                                          "DEADLINE",  "FAILED",        "NODE_FAIL",
                                          "PREEMPTED", "OUT_OF_MEMORY", "TIMEOUT"};
  return ends.contains(state);
}

void add_tasks(Sighting& seen, const std::string& state, const std::string& reason,
               std::size_t count) {
  if (is_end(state)) {
    seen.ends.insert(state);
    return;
  }
  seen.standing = Sighting::Standing::live;
  seen.left += count;
  if (state == "RUNNING" || state == "COMPLETING") {
    seen.running += count;
  } else if (!reason.empty() && reason != "None") {
    seen.reasons.insert(reason);
  } else if (state != "PENDING") {
    seen.reasons.insert(state);
  }
}

/// Lines of "id|state|reason". Others, such as a cluster's name or a site's banner, are skipped.
void read_squeue(const std::string& output, Sighting& seen) {
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line);
    std::string id, state, reason;
    std::getline(fields >> std::ws, id, '|');
    if (is_number(id) && std::getline(fields, state, '|')) {
      std::getline(fields, reason);
      seen.id = id;
      add_tasks(seen, state, reason, 1);
    }
  }
}

/// The word after " key=" in one of scontrol's lines.
std::string field_of(const std::string& line, const std::string& key) {
  const std::size_t found = line.find(" " + key + "=");
  const std::size_t start = found + key.size() + 2;
  return found == std::string::npos ? "" : line.substr(start, line.find(' ', start) - start);
}

/// How many tasks a list such as "0-7,9" stands for.
std::size_t count_tasks(const std::string& list) {
  std::istringstream spans(list);
  std::size_t count = 0;
  for (std::string span; std::getline(spans, span, ',');) {
    unsigned first = 0, last = 0;
    const bool range = std::sscanf(span.c_str(), "%9u-%9u", &first, &last) == 2 && last > first;
    count += range ? last - first + 1 : 1;
  }
  return std::max<std::size_t>(count, 1);
}

std::string complaint_of(const std::string& program, const Answer& answer) {
  if (answer.cut_short) {
    return program + " gave no answer";
  }
  const std::string last_line = answer.errors.substr(answer.errors.rfind('\n') + 1);
  return answer.succeeded    ? program + " listed nothing"
         : last_line.empty() ? program + " failed"
                             : fmt::format("{} failed ({})", program, last_line);
}

}  // namespace

std::string JobKey::scancel() const {
  return fmt::format("scancel {}{}",
                     cluster.empty() ? "" : "--clusters=" + shell_word(cluster) + " ",
                     id.empty() ? "--name=" + name : id);
}

Answer SlurmQueue::query(Command command, const std::string& cluster,
                         const std::function<bool()>& needless) {
  if (interrupted_) {
    return {.cut_short = true};
  }
  if (!cluster.empty()) {
    command.insert(command.begin() + 1, "--clusters=" + cluster);
  }
  // These variables filter the answer, or send the question elsewhere, and no flag undoes them.
  Answer answer =
      ask(command, {"SQUEUE_", "SCONTROL_", "SLURM_CLUSTERS="},
          [&](double seconds, const std::string&) {
            if (seconds > slow_answer && !std::exchange(told_of_delay_, true)) {
              listener_.note(fmt::format("Waiting for Slurm's {} to answer.", command[0]));
            }
            return seconds < slow_answer || (seconds < longest_answer && !needless());
          });
  interrupted_ = answer.signal != 0;
  return answer;
}

Sighting SlurmQueue::look(const JobKey& job, const std::function<bool()>& needless) {
  Sighting seen;
  Command squeue{"squeue",           "--noheader",   "--all",
                 "--array",          "--states=all", "--name=" + job.name,
                 "--format=%F|%T|%r"};
  if (!job.user.empty()) {
    squeue.push_back("--user=" + job.user);  // or the controller sends every job that it has
  }
  const Answer listed = query(squeue, job.cluster, needless);
  read_squeue(listed.output, seen);
  if (seen.standing == Sighting::Standing::live) {
    return seen;
  }
  const std::string id = job.id.empty() ? seen.id : job.id;
  if (id.empty()) {
    seen.standing = listed.succeeded ? Sighting::Standing::gone : Sighting::Standing::unknown;
    seen.complaint = complaint_of("squeue", listed);
    return seen;
  }

  const Answer shown = query({"scontrol", "--oneliner", "show", "job", id}, job.cluster, needless);
  std::istringstream lines(shown.output);
  bool answered = holds(shown.errors + shown.output, "Invalid job id");
  for (std::string line; std::getline(lines, line);) {
    const std::string state = field_of(line, "JobState");
    answered = answered || !state.empty();
    if (!state.empty() && field_of(line, "JobName") == job.name) {
      seen.id = id;
      add_tasks(seen, state, field_of(line, "Reason"), count_tasks(field_of(line, "ArrayTaskId")));
    }
  }
  if (seen.standing != Sighting::Standing::live && (answered || !seen.ends.empty())) {
    seen.standing = Sighting::Standing::gone;
  }
  seen.complaint = complaint_of("squeue", listed) + ", and " + complaint_of("scontrol", shown);
  return seen;
}

std::size_t SlurmQueue::most_tasks(const std::string& cluster) {
  // Without an answer Slurm's defaults stand, and sbatch says whether they are too many.
  const std::string config =
      query({"scontrol", "show", "config"}, cluster, [] { return true; }).output;
  const auto limit = [&](std::string_view name, std::size_t usual) -> std::size_t {
    const std::size_t found = config.find(name);
    const std::size_t digits = config.find_first_of("0123456789", found);
    return digits == std::string::npos ? usual : std::strtoul(&config[digits], nullptr, 10);
  };
  const std::size_t longest = limit("MaxArraySize", 1001);
  if (longest == 0) {
    throw std::runtime_error("This Slurm cluster allows no job arrays: its MaxArraySize is 0.");
  }
  // Each task counts against MaxJobCount, which all users share.
  const std::size_t share = limit("MaxJobCount", 10'000) / 2;
  return std::max<std::size_t>(1, std::min({longest, limit("max_array_tasks=", longest), share}));
}

Answer SlurmQueue::submit(const Command& command, bool patient) {
  bool told = false;
  Answer answer = ask(command, {"SBATCH_WAIT="}, [&](double seconds, const std::string& errors) {
    const bool full = is_queue_full(errors);
    if (((full && patient) || seconds > slow_answer) && !std::exchange(told, true)) {
      listener_.note(full ? "Slurm's queue has no place even for one task. sbatch keeps trying "
                            "for two minutes."
                          : "Waiting for Slurm's sbatch to answer.");
    }
    return seconds < longest_submit && (patient || !full);
  });
  interrupted_ = interrupted_ || answer.signal != 0;
  return answer;
}

bool SlurmQueue::pause(double seconds) {
  interrupted_ = interrupted_ || await_signal(seconds) != 0;
  return !interrupted_;
}

bool is_queue_full(const std::string& errors) {
  return holds(errors, "temporarily unable to accept job") || holds(errors, "queue full") ||
         holds(errors, "Resource temporarily unavailable") || holds(errors, "MaxSubmit") ||
         holds(errors, "GrpSubmit");
}

std::string advice_on(const std::string& reason, const JobKey& job) {
  const auto anew = [&](std::string_view change) {
    return fmt::format(" It cannot start as it is. End it ({}), and call again with {}",
                       job.scancel(), change);
  };
  if (reason == "PartitionTimeLimit" || holds(reason, "MaxWallDuration")) {
    return anew("a shorter slurm.time. A run that needs longer is requeued, and goes on.");
  }
  if (reason == "PartitionNodeLimit" || reason == "PartitionConfig" || reason == "BadConstraints" ||
      reason.starts_with("Invalid") || holds(reason, "NotAllowed") || holds(reason, "PerJob")) {
    return anew("a request in [slurm] that the cluster can meet.");
  }
  if (holds(reason, "Held") || holds(reason, "held") || holds(reason, "HOLD") ||
      (reason.starts_with("Reservation") && holds(reason, "eleted"))) {
    return fmt::format(" It is held until: scontrol {}release {}",
                       job.cluster.empty() ? "" : "--clusters=" + shell_word(job.cluster) + " ",
                       job.id);
  }
  return "";
}

}  // namespace chyle
