#pragma once

#include <filesystem>
#include <vector>

namespace chyle {

/// Writes one page from run folders alone: a run's report, or a comparison of several.
/// Throws an InputError if a summary cannot be read. Other damage is noted on the page.
void write_report(const std::vector<std::filesystem::path>& runs,
                  const std::filesystem::path& file);

}  // namespace chyle
