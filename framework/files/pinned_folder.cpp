#include "files/pinned_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chyle/errors.hpp>
#include <cstring>

namespace chyle {

namespace fs = std::filesystem;

PinnedFolder::PinnedFolder(fs::path name)
    : first_name_(std::move(name)),
      descriptor_(open(first_name_.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)) {
  if (descriptor_ < 0) {
    throw std::runtime_error(
        fmt::format("Cannot open the folder {}: {}.", first_name_.string(), std::strerror(errno)));
  }
  // By the process's number, so that a plugin can hand the path to a program that it starts.
  std::error_code no_proc;
  handle_ = "/proc" / fs::read_symlink("/proc/self", no_proc) / "fd" / std::to_string(descriptor_);
  if (!is_at(handle_)) {
    handle_ = fs::absolute(first_name_);
  }
}

PinnedFolder::~PinnedFolder() { close(descriptor_); }

bool PinnedFolder::is_at(const fs::path& path) const {
  struct stat ours {};
  struct stat there {};
  return fstat(descriptor_, &ours) == 0 && stat(path.c_str(), &there) == 0 &&
         ours.st_dev == there.st_dev && ours.st_ino == there.st_ino;
}

std::optional<fs::path> PinnedFolder::name() const {
  if (is_at(first_name_)) {
    return first_name_;
  }
  std::error_code ignored;
  const fs::path moved = fs::read_symlink(handle_, ignored);
  return is_at(moved) ? std::optional(moved) : std::nullopt;
}

std::string PinnedFolder::in_words(std::string message) const {
  const auto now = name();
  const std::string hidden = (handle_ / "").string();
  const std::string shown = (now.value_or(first_name_) / "").string();
  bool named = false;
  for (std::size_t at = 0; (at = message.find(hidden, at)) != std::string::npos;
       at += shown.size()) {
    message.replace(at, hidden.size(), shown);
    named = true;
  }
  return named && !now ? message + " The folder was deleted, or moved to another disk." : message;
}

void PinnedFolder::naming(const std::function<void()>& work) const {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(in_words(error.what()));
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(in_words(error.what()));
  }
}

}  // namespace chyle
