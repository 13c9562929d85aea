#pragma once

#include <sys/types.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace chyle {

/// A program and its arguments. No shell ever reads them.
using Command = std::vector<std::string>;

/// While it lives, SIGINT, SIGTERM and SIGUSR1 wait to be fetched by await_signal().
class HeldSignals {
public:
  HeldSignals();
  ~HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;

private:
  sigset_t mask_{};
  std::array<struct sigaction, 4> actions_{};
};

/// Sleeps until `seconds` pass or a child ends, and then returns 0; or returns a held signal.
[[nodiscard]] int await_signal(double seconds);

/// Starts a command that prints to `log`. It gets SIGTERM if we die, and no signal from a terminal.
[[nodiscard]] pid_t spawn(const Command& command, const std::filesystem::path& log);

struct Answer {
  bool succeeded = false;
  std::string output, errors;
  bool cut_short = false;  ///< Whether we ended the command, at a signal or out of patience.
  int signal = 0;          ///< The held signal that came meanwhile.
};

/// Says whether to wait on, given the seconds so far and what the command has complained of.
using Patience = std::function<bool(double seconds, const std::string& errors)>;

/// Runs a command until it ends, a held signal comes, or patience runs out. The command does not
/// see the environment's variables whose names start with one of `hidden`.
[[nodiscard]] Answer ask(const Command& command, const std::vector<std::string>& hidden,
                         const Patience& patience);

/// Runs a command, whose standard input is what `next` gives until that is empty.
[[nodiscard]] Answer feed(const Command& command, const std::function<std::string_view()>& next);

[[nodiscard]] bool is_on_path(const std::string& program);

}  // namespace chyle
