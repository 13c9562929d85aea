#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace chyle {

/// A program and its arguments. No shell ever reads them.
using Command = std::vector<std::string>;

/// From now on SIGINT, SIGTERM and SIGUSR1 wait to be fetched by await_signal().
void hold_signals();

/// Sleeps until `seconds` pass or a child ends, and then returns 0; or returns a held signal.
[[nodiscard]] int await_signal(double seconds);

/// Starts a command that prints to `log`. It gets SIGTERM if we die, and no signal from a terminal.
[[nodiscard]] pid_t spawn(const Command& command, const std::filesystem::path& log);

struct Answer {
  bool succeeded = false;
  std::string output, errors;
};

/// Runs a command to its end.
[[nodiscard]] Answer ask(const Command& command);

[[nodiscard]] bool is_on_path(const std::string& program);

}  // namespace chyle
