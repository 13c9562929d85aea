#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// One HTML file that needs no other. Its script builds all that is seen.
struct Page {
  std::string title;
  std::string_view script;
  std::string json;
  std::vector<std::string> blobs;  ///< Binary data, which the JSON refers to by index.
};

/// Writes beside `file` and renames, so that a reader or a full disk never leaves half of it.
void write_page(const Page& page, const std::filesystem::path& file);

}  // namespace chyle
