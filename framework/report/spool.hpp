#pragma once

#include "files/file.hpp"

namespace chyle {

/// Keeps a page's binary data on disk until the page is written, so that a long run's report takes
/// no more memory than a short one's. Its file has no name, so it goes when we do.
class Spool {
public:
  struct Blob {
    std::uint64_t offset = 0;
    std::size_t size = 0;
  };

  /// Makes its file at `path`, and removes that name at once.
  explicit Spool(const std::filesystem::path& path);

  Blob add(std::string_view bytes);
  [[nodiscard]] std::string read(Blob blob) const { return file_.read(blob.size, blob.offset); }

private:
  File file_;
  std::uint64_t size_ = 0;
};

}  // namespace chyle
