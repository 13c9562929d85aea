#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "files/host.hpp"
#include "files/quoting.hpp"
#include "store/summary.hpp"

namespace chyle {
namespace {

std::atomic<bool> signalled = false;

std::string resume_line(const RunEnd& end, const RunOptions& options) {
  std::string line = "chyle resume " + shell_word(end.folder.string());
  for (const std::string& path : options.plugin_paths) {
    line += is_script(path) ? "" : " --plugin-path " + shell_word(path);  // the folder has a copy
  }
  return line;
}

}  // namespace

void catch_interruptions() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int) { signalled = true; });
  }
  // A file past its limit, or a closed pipe, should be an error that we report and not our end.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

RunRequest request_of(const RunOptions& options) {
  return {options.input,        options.out,     options.overrides,
          options.plugin_paths, options.threads, options.strict};
}

void Console::warn(const Finding& warning) {
  const bool over_bar = progress_ && isatty(STDERR_FILENO) != 0;
  const std::string line =
      fmt::format("{}warning [{}]: {}\n", over_bar ? "\r\033[K" : "", warning.code, warning.text());
  std::fputs(line.c_str(), stderr);
}

void Console::note(const std::string& text) { fmt::print(stderr, "warning: {}\n", text); }

void Console::progress(double time, double end) {
  if (!progress_) {
    progress_.emplace(time / end);
  }
  if (progress_->due()) {
    progress_->show(time / end, fmt::format("t = {:.4g} of {:g} s", time, end));
  }
}

bool Console::interrupted() { return signalled; }

int Console::conclude(const RunEnd& end, const RunOptions& options) {
  using Status = RunEnd::Status;
  progress_.reset();
  const std::string folder = end.folder.string();
  if (end.status == Status::failed) {
    fmt::print(stderr, "{}\nWhat was written up to t = {:g} s is in {}\n", end.error, end.time,
               folder);
    return 1;
  }
  if (end.status == Status::interrupted) {
    fmt::print(stderr, "Interrupted at t = {:g} s. To go on:\n  {}\n", end.time,
               resume_line(end, options));
    return 1;
  }
  if (end.status == Status::already_finished) {
    fmt::print(stderr, "{} has already finished.\n", folder);
  }
  fmt::print("{}", headline_results(end.folder));
  if (end.warnings > 0) {
    fmt::print("Finished with {} warning{}, which the report explains.\n", end.warnings,
               end.warnings == 1 ? "" : "s");
  }
  if (end.status == Status::finished) {
    fmt::print("All results: {}\n", folder);
  }
  return options.strict && end.warnings > 0 ? 1 : 0;
}

}  // namespace chyle
