#pragma once

#include "config/config.hpp"
#include "files/file.hpp"
#include "files/folder_lock.hpp"
#include "store/fingerprint.hpp"

namespace chyle {

/// A run's folder, locked so that no other process writes it.
class RunFolder {
public:
  /// Makes the folder. Throws an InputError if it holds anything.
  [[nodiscard]] static RunFolder create(const std::filesystem::path& path);
  /// Makes a new one whose path is `stem` and then the time.
  [[nodiscard]] static RunFolder create_dated(const std::filesystem::path& stem);
  /// Throws an InputError if it holds no run.
  [[nodiscard]] static RunFolder open(const std::filesystem::path& path);

  /// Where it is now, for people. Write through file(), since it may be moved at any moment.
  [[nodiscard]] std::filesystem::path path() const { return pinned().name().value_or(path_); }
  [[nodiscard]] const PinnedFolder& pinned() const { return *lock_.folder(); }

  [[nodiscard]] std::filesystem::path file(const std::filesystem::path& name) const {
    return pinned().handle() / name;
  }
  [[nodiscard]] std::filesystem::path config() const { return file("config.toml"); }
  [[nodiscard]] std::filesystem::path summary() const { return file("summary.json"); }
  [[nodiscard]] std::filesystem::path checkpoint() const { return file("checkpoint.h5"); }

  /// Frees a config from where it lay: copies its files and scripts to inputs/, has its keys name
  /// the copies, and makes the folders of its plugin_path absolute.
  void adopt(const InputFiles& files, Config& config) const;

private:
  explicit RunFolder(const std::filesystem::path& path);

  std::filesystem::path path_;
  FolderLock lock_;
};

}  // namespace chyle
