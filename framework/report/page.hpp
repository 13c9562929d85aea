#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "report/spool.hpp"

namespace chyle {

/// One HTML file that needs no other. Its script builds all that is seen.
struct Page {
  std::string title;
  std::string_view script;
  std::string json;
  std::vector<Spool::Blob> blobs;  ///< Binary data, which the JSON refers to by index.
  std::optional<Spool> spool;
  bool in_3d = false;  ///< Whether it needs the library for that.
};

/// No lock guards a page, so each process has a draft of its own.
[[nodiscard]] std::filesystem::path draft_of_page(const std::filesystem::path& file);

/// Writes beside `file` and renames, so that a reader or a full disk never leaves half of it.
void write_page(const Page& page, const std::filesystem::path& file);

}  // namespace chyle
