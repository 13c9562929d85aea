#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace chyle {

constexpr int summary_format = 1;

/// A run's summary.json. It has a `status`, and `results` and `series` have their documented shape.
[[nodiscard]] nlohmann::ordered_json read_run_summary(const std::filesystem::path& folder);

/// Why pictures of a run may mislead, a sentence each: it did not finish, or it has warnings.
[[nodiscard]] std::vector<std::string> doubts_about_run(const std::filesystem::path& folder);

}  // namespace chyle
