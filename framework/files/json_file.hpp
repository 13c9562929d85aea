#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace chyle {

constexpr int summary_format = 1;

/// Null or discarded, if the file is absent or holds no JSON.
[[nodiscard]] nlohmann::ordered_json read_json(const std::filesystem::path& file);

/// Reads a JSON object whose `format` is at most `newest`. Throws an InputError.
[[nodiscard]] nlohmann::ordered_json read_versioned_json(const std::filesystem::path& file,
                                                         int newest);

/// A run's summary.json. It has a `status`, and `results` and `series` have their documented shape.
[[nodiscard]] nlohmann::ordered_json read_run_summary(const std::filesystem::path& folder);

/// Why pictures of a run may mislead, a sentence each: it did not finish, or it has warnings.
[[nodiscard]] std::vector<std::string> doubts_about_run(const std::filesystem::path& folder);

/// Bytes that are not UTF-8, as in some file names, become replacement characters.
[[nodiscard]] std::string json_text(const nlohmann::ordered_json& json);

}  // namespace chyle
