#include "files/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <utility>

namespace chyle {

File::File(const std::filesystem::path& path, int flags, const std::filesystem::path& known_as)
    : path_(known_as.empty() ? path : known_as),
      descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  require(descriptor_ >= 0, (flags & O_ACCMODE) == O_RDONLY ? "read" : "write");
}

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File::~File() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
}

void File::require(bool done, const char* verb) const {
  if (!done) {
    throw std::runtime_error(
        fmt::format("Cannot {} {}: {}.", verb, path_.string(), std::strerror(errno)));
  }
}

void File::write(std::string_view bytes, std::uint64_t offset) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    require(count >= 0, "write");
    bytes.remove_prefix(count);
    offset += count;
  }
}

std::string File::read(std::size_t count, std::uint64_t offset) const {
  std::string bytes(count, '\0');
  const ssize_t got = pread(descriptor_, bytes.data(), count, static_cast<off_t>(offset));
  require(got >= 0, "read");
  bytes.resize(got);
  return bytes;
}

std::uint64_t File::size() const {
  struct stat status {};
  require(fstat(descriptor_, &status) == 0, "read");
  return status.st_size;
}

void File::truncate(std::uint64_t size) const {
  require(ftruncate(descriptor_, static_cast<off_t>(size)) == 0, "write");
}

void File::reserve(std::uint64_t size) const {
  errno = posix_fallocate(descriptor_, 0, static_cast<off_t>(size));
  const bool cannot = errno == EOPNOTSUPP || errno == EINVAL || errno == ENODEV;
  require(cannot ? pwrite(descriptor_, "", 1, 0) == 1 : errno == 0, "write");
}

void File::sync() const { require(fsync(descriptor_) == 0 || errno == EINVAL, "write"); }

File::Locking File::try_lock() const {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {
    return Locking::held;
  }
  return errno == EWOULDBLOCK ? Locking::taken : Locking::unsupported;
}

void File::unlock() const { flock(descriptor_, LOCK_UN); }

bool make_folder(const std::filesystem::path& path) {
  std::error_code error;
  const bool made = std::filesystem::create_directories(path, error);
  if (error) {
    throw std::runtime_error(
        fmt::format("Cannot make the folder {}: {}.", path.string(), error.message()));
  }
  return made;
}

std::filesystem::path draft_of(const std::filesystem::path& path) {
  return path.string() + ".part";
}

void replace_file(const std::filesystem::path& path, std::string_view contents) {
  replace_file(path, [&](const File& draft) { draft.write(contents, 0); });
}

void replace_file(const std::filesystem::path& path,
                  const std::function<void(const File&)>& write) {
  try {
    const File draft(draft_of(path), O_RDWR | O_CREAT | O_TRUNC, path);
    write(draft);
    draft.sync();
  } catch (const std::runtime_error&) {
    std::error_code ignored;
    std::filesystem::remove(draft_of(path), ignored);  // the disk may be full
    throw;
  }
  std::filesystem::rename(draft_of(path), path);
  File(absolute(path).parent_path(), O_RDONLY).sync();
}

}  // namespace chyle
