#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "files/file.hpp"

namespace chyle {

/// Keeps other writers out of a folder for as long as it lives, or until we are killed.
///
/// It holds flock on a file in the folder. On a file system without flock, an owner file stands
/// beside that one. A folder that cannot be written is not locked, since we can spoil nothing.
class FolderLock {
public:
  /// Throws an InputError that names `writer`, such as "sweep", if another holds the lock.
  FolderLock(const std::filesystem::path& file, const std::string& writer);
  FolderLock(FolderLock&& other) noexcept;
  ~FolderLock();

  [[nodiscard]] bool read_only() const { return !file_; }

  [[nodiscard]] static std::filesystem::path owner_file(const std::filesystem::path& file) {
    return file.string() + ".owner";
  }

private:
  class Ownership;

  std::optional<File> file_;
  std::unique_ptr<Ownership> ownership_;
};

}  // namespace chyle
