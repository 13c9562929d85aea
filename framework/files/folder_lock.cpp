#include "files/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chyle/errors.hpp>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <fstream>
#include <mutex>
#include <optional>
#include <set>
#include <thread>

namespace chyle {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto heartbeat = 10s;
constexpr auto stale_after = 2min;  // NFS may show a file's time a minute late

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

/// When a process began, in ticks since boot, since process ids come round again. Empty if it
/// has ended.
std::string birth_of(const std::string& process) {
  std::string line;
  std::getline(std::ifstream("/proc/" + process + "/stat"), line);
  std::size_t field = line.rfind(')');  // it ends the second field, which may hold spaces
  if (field == std::string::npos || line.substr(field + 1, 2) == " Z") {
    return "";
  }
  for (int number = 2; number < 22; ++number) {
    field = line.find(' ', field + 1);
  }
  return line.substr(field + 1, line.find(' ', field + 1) - field - 1);
}

/// Sets a file's time by the file server's clock, which all hosts share.
void touch(const fs::path& file) { utimensat(AT_FDCWD, file.c_str(), nullptr, 0); }

}  // namespace

/// A file that names our host and process. Other hosts cannot see whether the process lives, so a
/// thread keeps touching the file.
class FolderLock::Ownership {
public:
  Ownership(const fs::path& lock, const std::string& in_use) : file_(owner_file(lock)) {
    while (!claim()) {
      std::string host, process, birth;
      std::ifstream(file_) >> host >> process >> birth;
      touch(lock);
      std::error_code gone;
      const auto age = fs::last_write_time(lock) - fs::last_write_time(file_, gone);
      if (gone) {
        continue;
      }
      if (host == host_name() ? birth_of(process) == birth : age < stale_after) {
        throw InputError(
            fmt::format("{} That is process {} on {}. If it has ended, wait two minutes, or "
                        "delete {}.",
                        in_use, process, host, file_.string()));
      }
      fs::remove(file_);
    }
    // The thread inherits this mask, and so takes no signal that the program waits for.
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    beat_ = std::jthread([this](const std::stop_token& stop) {
      std::mutex mutex;
      std::unique_lock held(mutex);
      std::condition_variable_any never;
      while (!never.wait_for(held, stop, heartbeat, [&] { return stop.stop_requested(); })) {
        touch(file_);
      }
    });
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  ~Ownership() { unlink(file_.c_str()); }

private:
  /// O_EXCL is atomic on NFS and Lustre.
  [[nodiscard]] bool claim() const {
    const int made = open(file_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (made < 0 && errno != EEXIST) {
      throw std::runtime_error(
          fmt::format("Cannot write {}: {}.", file_.string(), std::strerror(errno)));
    }
    if (made >= 0) {
      const std::string process = std::to_string(getpid());
      dprintf(made, "%s %s %s\n", host_name().c_str(), process.c_str(), birth_of(process).c_str());
      close(made);
    }
    return made >= 0;
  }

  fs::path file_;
  std::jthread beat_;
};

/// The lock itself. flock belongs to an open file, which fork() would share with the child, so that
/// an idle worker would keep the folder locked. The child therefore closes each at once.
class FolderLock::Hold {
public:
  Hold(const fs::path& file, const std::string& in_use) {
    [[maybe_unused]] static const int registered =
        pthread_atfork([] { all().turn.lock(); }, [] { all().turn.unlock(); }, leave_to_parent);
    const std::scoped_lock no_fork(all().turn);
    // Network file systems lock only a file that is open for writing.
    const File::Locking outcome = file_.emplace(file, O_RDWR | O_CREAT).try_lock();
    if (outcome == File::Locking::taken) {
      throw InputError(in_use);
    }
    // Another host may mount the same folder without flock.
    if (outcome == File::Locking::unsupported || fs::exists(owner_file(file))) {
      ownership_ = std::make_unique<Ownership>(file, in_use);
    }
    all().holds.insert(this);
  }

  Hold(const Hold&) = delete;
  Hold& operator=(const Hold&) = delete;

  ~Hold() {
    const std::scoped_lock no_fork(all().turn);
    all().holds.erase(this);
    ownership_.reset();
    if (file_) {
      file_->unlock();  // a child that has only just been forked still has it open
    }
  }

private:
  struct All {
    std::mutex turn;
    std::set<Hold*> holds;
  };

  /// Never destroyed, since an interpreter may drop a run after the program's statics have gone.
  static All& all() {
    static All& only = *new All;
    return only;
  }

  static void leave_to_parent() {
    for (Hold* hold : all().holds) {
      hold->file_.reset();
      std::ignore = hold->ownership_.release();  // its thread is not here to be joined
    }
    all().turn.unlock();
  }

  std::optional<File> file_;
  std::unique_ptr<Ownership> ownership_;
};

FolderLock::FolderLock(const fs::path& file, const std::string& writer)
    : folder_(std::make_shared<PinnedFolder>(file.parent_path())) {
  if (access(folder_->handle().c_str(), W_OK) != 0) {
    return;
  }
  folder_->naming([&] {
    hold_ = std::make_unique<Hold>(folder_->handle() / file.filename(),
                                   fmt::format("{} is in use: another {} is writing it.",
                                               file.parent_path().string(), writer));
  });
}

FolderLock::FolderLock(FolderLock&& other) noexcept = default;
FolderLock::~FolderLock() = default;

}  // namespace chyle
