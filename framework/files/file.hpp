#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace chyle {

/// An open file or folder. Every failure throws, with the path and the system's reason.
class File {
public:
  /// `flags` are those of open(2). Messages name it as `known_as`, if that is given.
  File(const std::filesystem::path& path, int flags, const std::filesystem::path& known_as = {});
  File(File&& other) noexcept;
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  void write(std::string_view bytes, std::uint64_t offset) const;
  /// Gives less than `count` only at the end of the file.
  [[nodiscard]] std::string read(std::size_t count, std::uint64_t offset) const;
  [[nodiscard]] std::uint64_t size() const;
  void truncate(std::uint64_t size) const;
  /// Throws if the disk, or a limit on the process, has no room for it to grow to this size.
  void reserve(std::uint64_t size) const;
  void sync() const;

  enum class Locking : std::uint8_t { held, taken, unsupported };
  /// A lock that we hold lasts until this is closed, or we are killed.
  [[nodiscard]] Locking try_lock() const;
  /// For all copies of the descriptor, which forked children may have.
  void unlock() const;

private:
  void require(bool done, const char* verb) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// With its parents. False if it was there already.
bool make_folder(const std::filesystem::path& path);

/// Where a file is written before it takes the place of `path`.
[[nodiscard]] std::filesystem::path draft_of(const std::filesystem::path& path);

/// Syncs a draft and renames it, so that `path` is whole, old or new, whenever we are killed.
void replace_file(const std::filesystem::path& path, std::string_view contents);
/// The same, for a draft that `write` fills.
void replace_file(const std::filesystem::path& path, const std::function<void(const File&)>& write);

}  // namespace chyle
