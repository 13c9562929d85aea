#pragma once

#include "import/case.hpp"

namespace chyle {

/// Writes a config and its CSV tables, all or none, and returns their paths. No file is replaced.
std::vector<std::filesystem::path> write_case(const Case& model,
                                              const std::filesystem::path& config);

}  // namespace chyle
