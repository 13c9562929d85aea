#include "study/batch.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <chrono>
#include <chyle/errors.hpp>
#include <csignal>
#include <cstring>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>

#include "files/host.hpp"
#include "files/process.hpp"
#include "files/run_summary.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

using Clock = std::chrono::steady_clock;

struct StartedRun {
  std::string name;
  Clock::time_point since = Clock::now();
  bool overdue = false;
};

pid_t start_run(const Batch& batch, const std::string& name) {
  const StudyFolder folder{fs::absolute(batch.folder.now())};  // so that no path looks like a flag
  Command command = host().command;
  if (fs::exists(folder.run(name) / "config.toml")) {
    command.insert(command.end(), {"resume", folder.run(name)});
  } else {
    command.insert(command.end(),
                   {"run", folder.queued(name) / "config.toml", "--out", folder.run(name)});
  }
  for (const std::string& path : batch.plugin_paths) {
    command.push_back("--plugin-path=" + path);
  }
  if (batch.strict) {
    command.emplace_back("--strict");
  }
  fs::create_directories(folder.log(name).parent_path());
  fs::remove(folder.log(name));
  return spawn(command, draft_of(folder.log(name)));
}

void tidy_after(const Batch& batch, const StartedRun& run, int status, bool stopping) {
  const std::string& name = run.name;
  const StudyFolder& folder = batch.folder;
  std::error_code ignored;
  if (fs::exists(folder.run(name) / "config.toml", ignored)) {
    fs::remove_all(folder.queued(name), ignored);
  }
  const fs::path draft = draft_of(folder.log(name));
  if (status == 0 || (stopping && batch.is_unfinished(name))) {
    fs::remove(draft, ignored);
    return;
  }
  if (run.overdue) {
    std::ofstream(draft, std::ios::app) << fmt::format(
        "The run was stopped after {:.0f} s, since it takes far longer than the config's own. "
        "'chyle resume' of its folder has no such limit.\n",
        batch.patience);
  } else if (WIFSIGNALED(status)) {
    std::ofstream(draft, std::ios::app)
        << "The run was ended by a signal: " << strsignal(WTERMSIG(status)) << ".\n";
  }
  fs::rename(draft, folder.log(name), ignored);
}

}  // namespace

bool Batch::is_unfinished(const std::string& run) const {
  if (std::error_code error; !fs::exists(folder.run(run) / "summary.json", error)) {
    return true;
  }
  try {
    const auto summary = read_run_summary(folder.run(run));
    const std::string status = summary["status"].get<std::string>();
    return status == "interrupted" ||
           (status == "failed" && !strict &&
            !summary.value("warnings", nlohmann::ordered_json()).empty() &&
            summary.value("error", "").starts_with("--strict"));
  } catch (const InputError&) {
    return false;  // collect_results() reports it, and nothing in the folder is touched
  }
}

int run_batch(const Batch& batch, std::size_t jobs, const Watcher& watcher) {
  std::map<pid_t, StartedRun> running;
  std::size_t next = 0;
  int stop = await_signal(0);
  while (true) {
    for (; stop == 0 && running.size() < jobs && next < batch.runs.size(); ++next) {
      if (batch.is_unfinished(batch.runs[next])) {
        running[start_run(batch, batch.runs[next])] = {batch.runs[next]};
      }
    }
    if (running.empty()) {
      return stop;
    }
    watcher(next - running.size(), batch.runs.size());
    if (const int number = await_signal(1); number != 0) {
      stop = number;
      for (const auto& [child, run] : running) {
        kill(child, SIGTERM);
      }
    }
    for (auto& [child, run] : running) {
      const std::chrono::duration<double> taken = Clock::now() - run.since;
      if (!run.overdue && taken.count() > batch.patience) {
        run.overdue = true;
        kill(child, SIGTERM);
      }
    }
    std::erase_if(running, [&](const auto& entry) {
      int status = 0;
      const bool ended = waitpid(entry.first, &status, WNOHANG) == entry.first;
      if (ended) {
        tidy_after(batch, entry.second, status, stop != 0);
      }
      return ended;
    });
  }
}

}  // namespace chyle
