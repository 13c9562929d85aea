#include "study/batch.hpp"

#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <map>

#include "study/process.hpp"
#include "study/table.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

pid_t start_run(const Batch& batch, const std::string& name) {
  const StudyFolder folder{fs::absolute(batch.folder.path)};  // so that no path looks like a flag
  Command command{batch.program};
  if (fs::exists(folder.run(name) / "config.toml")) {
    command.insert(command.end(), {"resume", folder.run(name)});
  } else {
    command.insert(command.end(),
                   {"run", folder.queued(name) / "config.toml", "--out", folder.run(name)});
  }
  for (const std::string& path : batch.plugin_paths) {
    command.push_back("--plugin-path=" + path);
  }
  fs::create_directories(folder.log(name).parent_path());
  fs::remove(folder.log(name));
  return spawn(command, draft_of(folder.log(name)));
}

void tidy_after(const StudyFolder& folder, const std::string& name, int status, bool stopping) {
  std::error_code ignored;
  if (fs::exists(folder.run(name) / "config.toml", ignored)) {
    fs::remove_all(folder.queued(name), ignored);
  }
  const fs::path draft = draft_of(folder.log(name));
  if (status == 0 || (stopping && is_unfinished(folder, name))) {
    fs::remove(draft, ignored);
    return;
  }
  if (WIFSIGNALED(status)) {
    std::ofstream(draft, std::ios::app)
        << "The run was ended by a signal: " << strsignal(WTERMSIG(status)) << ".\n";
  }
  fs::rename(draft, folder.log(name), ignored);
}

}  // namespace

int run_batch(const Batch& batch, std::size_t jobs, const Watcher& watcher) {
  std::map<pid_t, std::string> running;
  std::size_t next = 0;
  int stop = await_signal(0);
  while (true) {
    for (; stop == 0 && running.size() < jobs && next < batch.runs.size(); ++next) {
      if (is_unfinished(batch.folder, batch.runs[next])) {
        running[start_run(batch, batch.runs[next])] = batch.runs[next];
      }
    }
    if (running.empty()) {
      return stop;
    }
    watcher(next - running.size(), batch.runs.size());
    if (const int number = await_signal(1); number != 0) {
      stop = number;
      for (const auto& [child, name] : running) {
        kill(child, SIGTERM);
      }
    }
    std::erase_if(running, [&](const auto& entry) {
      int status = 0;
      const bool ended = waitpid(entry.first, &status, WNOHANG) == entry.first;
      if (ended) {
        tidy_after(batch.folder, entry.second, status, stop != 0);
      }
      return ended;
    });
  }
}

}  // namespace chyle
