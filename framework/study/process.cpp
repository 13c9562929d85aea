#include "study/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <sstream>

namespace chyle {
namespace {

sigset_t held_signals() {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : {SIGINT, SIGTERM, SIGUSR1, SIGCHLD}) {
    sigaddset(&set, number);
  }
  return set;
}

int checked(int result, const std::string& action) {
  if (result < 0) {
    throw std::runtime_error(fmt::format("Cannot {}: {}.", action, std::strerror(errno)));
  }
  return result;
}

struct Descriptor {
  int number;

  explicit Descriptor(int opened) : number(opened) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number); }

  [[nodiscard]] std::string contents() const {
    std::string text;
    std::array<char, 4096> block{};
    for (ssize_t count = 0;
         (count = pread(number, block.data(), block.size(), std::ssize(text))) > 0;) {
      text.append(block.data(), count);
    }
    return text.erase(text.find_last_not_of('\n') + 1);
  }
};

pid_t start(const Command& command, const Descriptor& output, const Descriptor& errors) {
  std::vector<char*> words;
  for (const std::string& word : command) {
    words.push_back(const_cast<char*>(word.c_str()));
  }
  words.push_back(nullptr);
  const pid_t parent = getpid();
  const pid_t child = checked(fork(), "start " + command[0]);
  if (child > 0) {
    return child;
  }
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  const sigset_t held = held_signals();
  sigprocmask(SIG_UNBLOCK, &held, nullptr);
  dup2(output.number, STDOUT_FILENO);
  dup2(errors.number, STDERR_FILENO);
  if (getppid() == parent) {
    execvp(words[0], words.data());
    dprintf(STDERR_FILENO, "Cannot start %s: %s.\n", words[0], std::strerror(errno));
  }
  _exit(127);
}

}  // namespace

void hold_signals() {
  std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, children would leave no status
  const sigset_t held = held_signals();
  sigprocmask(SIG_BLOCK, &held, nullptr);
}

int await_signal(double seconds) {
  const sigset_t held = held_signals();
  const auto nanoseconds = static_cast<long long>(seconds * 1e9);
  const timespec span{nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
  const int number = sigtimedwait(&held, nullptr, &span);
  return number < 0 || number == SIGCHLD ? 0 : number;
}

pid_t spawn(const Command& command, const std::filesystem::path& log) {
  const Descriptor file(checked(open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666),
                                "write " + log.string()));
  return start(command, file, file);
}

Answer ask(const Command& command) {
  const Descriptor output(checked(memfd_create("output", MFD_CLOEXEC), "start " + command[0]));
  const Descriptor errors(checked(memfd_create("errors", MFD_CLOEXEC), "start " + command[0]));
  int status = 0;
  checked(waitpid(start(command, output, errors), &status, 0), "wait for " + command[0]);
  // Take the SIGCHLD, or it would cut the next await_signal() short.
  sigset_t ended;
  sigemptyset(&ended);
  sigaddset(&ended, SIGCHLD);
  const timespec at_once{};
  sigtimedwait(&ended, nullptr, &at_once);
  return {status == 0, output.contents(), errors.contents()};
}

bool is_on_path(const std::string& program) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access((std::filesystem::path(folder) / program).c_str(), X_OK) == 0) {
      return true;
    }
  }
  return false;
}

}  // namespace chyle
