#include "files/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <sstream>

namespace chyle {
namespace {

constexpr std::array held_numbers{SIGINT, SIGTERM, SIGUSR1, SIGCHLD};

pthread_t holder;  // the thread that waits for them

sigset_t held_signals() {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : held_numbers) {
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

pid_t start(const Command& command, const Descriptor& output, const Descriptor& errors,
            const std::vector<std::string>& hidden = {}, int input = STDIN_FILENO) {
  std::vector<char*> words;
  for (const std::string& word : command) {
    words.push_back(const_cast<char*>(word.c_str()));
  }
  words.push_back(nullptr);
  std::vector<char*> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    if (std::ranges::none_of(hidden, [&](auto& start) { return variable.starts_with(start); })) {
      variables.push_back(*entry);
    }
  }
  variables.push_back(nullptr);
  const pid_t parent = getpid();
  const pid_t child = checked(fork(), "start " + command[0]);
  if (child > 0) {
    setpgid(child, child);  // here too, so that the group is there before we signal it
    return child;
  }
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  for (const int number : held_numbers) {
    std::signal(number, SIG_DFL);
  }
  const sigset_t held = held_signals();
  sigprocmask(SIG_UNBLOCK, &held, nullptr);
  dup2(input, STDIN_FILENO);
  dup2(output.number, STDOUT_FILENO);
  dup2(errors.number, STDERR_FILENO);
  if (getppid() == parent) {
    execvpe(words[0], words.data(), variables.data());
    dprintf(STDERR_FILENO, "Cannot start %s: %s.\n", words[0], std::strerror(errno));
  }
  _exit(127);
}

}  // namespace

HeldSignals::HeldSignals() {
  const sigset_t held = held_signals();
  pthread_sigmask(SIG_BLOCK, &held, &mask_);
  // A library's threads, such as NumPy's, do not block them, and must pass them on.
  holder = pthread_self();
  struct sigaction pass_on {};
  pass_on.sa_handler = [](int number) { pthread_kill(holder, number); };
  pass_on.sa_flags = SA_RESTART;
  for (std::size_t k = 0; k < held_numbers.size(); ++k) {
    sigaction(held_numbers[k], &pass_on, &actions_[k]);
  }
}

HeldSignals::~HeldSignals() {
  // The work has stopped, so a late signal has nothing left to stop.
  const sigset_t held = held_signals();
  for (const timespec at_once{}; sigtimedwait(&held, nullptr, &at_once) > 0;) {
  }
  for (std::size_t k = 0; k < held_numbers.size(); ++k) {
    sigaction(held_numbers[k], &actions_[k], nullptr);
  }
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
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

Answer ask(const Command& command, const std::vector<std::string>& hidden,
           const Patience& patience) {
  const Descriptor output(checked(memfd_create("output", MFD_CLOEXEC), "start " + command[0]));
  const Descriptor errors(checked(memfd_create("errors", MFD_CLOEXEC), "start " + command[0]));
  const auto began = std::chrono::steady_clock::now();
  const pid_t child = start(command, output, errors, hidden);
  Answer answer;
  int status = 0;
  while (checked(waitpid(child, &status, answer.cut_short ? 0 : WNOHANG),
                 "wait for " + command[0]) == 0) {
    answer.signal = await_signal(0.25);
    const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - began;
    if (answer.signal != 0 || !patience(waited.count(), errors.contents())) {
      answer.cut_short = true;
      kill(-child, SIGKILL);  // its whole group, since a site's command may be a script
    }
  }
  // Take the SIGCHLD, or it would cut the next await_signal() short.
  sigset_t ended;
  sigemptyset(&ended);
  sigaddset(&ended, SIGCHLD);
  const timespec at_once{};
  sigtimedwait(&ended, nullptr, &at_once);
  answer.succeeded = status == 0;
  answer.output = output.contents();
  answer.errors = errors.contents();
  return answer;
}

Answer feed(const Command& command, const std::function<std::string_view()>& next) {
  const Descriptor errors(checked(memfd_create("errors", MFD_CLOEXEC), "start " + command[0]));
  std::array<int, 2> ends{};  // a socket, since it can refuse bytes without a SIGPIPE
  checked(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "start " + command[0]);
  const Descriptor ours(ends[0]);
  const pid_t child = start(command, errors, errors, {}, Descriptor(ends[1]).number);
  bool taken = true;
  try {
    for (std::string_view rest; taken && (!rest.empty() || !(rest = next()).empty());) {
      const ssize_t count = send(ours.number, rest.data(), rest.size(), MSG_NOSIGNAL);
      taken = count >= 0 || errno == EINTR;
      rest.remove_prefix(std::max<ssize_t>(count, 0));
    }
  } catch (...) {
    kill(-child, SIGKILL);
    waitpid(child, nullptr, 0);
    throw;
  }
  shutdown(ours.number, SHUT_WR);
  int status = 0;
  waitpid(child, &status, 0);
  return {.succeeded = taken && status == 0, .errors = errors.contents()};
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
