#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace chyle {

/// A folder that is held open. It stays the same folder when it is moved, and when another one
/// takes its name.
class PinnedFolder {
public:
  explicit PinnedFolder(std::filesystem::path name);
  PinnedFolder(const PinnedFolder&) = delete;
  PinnedFolder& operator=(const PinnedFolder&) = delete;
  ~PinnedFolder();

  /// A path through /proc that always leads into it, for as long as this lives. It is no name for
  /// people to read.
  [[nodiscard]] const std::filesystem::path& handle() const { return handle_; }

  /// The name that it was opened by, or where it has gone since. None if it was deleted, or if
  /// another host has moved it.
  [[nodiscard]] std::optional<std::filesystem::path> name() const;

  /// Puts its name for each handle() in an error's message, and says if it is gone.
  [[nodiscard]] std::string in_words(std::string message) const;

  /// Calls `work`, and puts what it throws in_words().
  void naming(const std::function<void()>& work) const;

private:
  [[nodiscard]] bool is_at(const std::filesystem::path& path) const;

  std::filesystem::path first_name_;
  int descriptor_;
  std::filesystem::path handle_;
};

}  // namespace chyle
