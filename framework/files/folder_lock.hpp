#pragma once

#include <filesystem>
#include <memory>

#include "files/file.hpp"
#include "files/pinned_folder.hpp"

namespace chyle {

/// Keeps other writers out of a folder for as long as it lives, or until we are killed.
///
/// It holds flock on a file in the folder. On a file system without flock, an owner file stands
/// beside that one. A folder that cannot be written is not locked, since we can spoil nothing.
/// A forked child does not inherit the lock.
class FolderLock {
public:
  /// Throws an InputError that names `writer`, such as "sweep", if another holds the lock.
  FolderLock(const std::filesystem::path& file, const std::string& writer);
  FolderLock(FolderLock&& other) noexcept;
  ~FolderLock();

  [[nodiscard]] bool read_only() const { return !hold_; }

  /// The folder that was locked, wherever it is now.
  [[nodiscard]] const std::shared_ptr<const PinnedFolder>& folder() const { return folder_; }

  [[nodiscard]] static std::filesystem::path owner_file(const std::filesystem::path& file) {
    return file.string() + ".owner";
  }

private:
  class Ownership;
  class Hold;

  std::shared_ptr<const PinnedFolder> folder_;
  std::unique_ptr<Hold> hold_;
};

}  // namespace chyle
