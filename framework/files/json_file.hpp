#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>

namespace chyle {

/// Null or discarded, if the file is absent or holds no JSON.
[[nodiscard]] nlohmann::ordered_json read_json(const std::filesystem::path& file);

/// Reads a JSON object whose `format` is at most `newest`. Throws an InputError.
[[nodiscard]] nlohmann::ordered_json read_versioned_json(const std::filesystem::path& file,
                                                         int newest);

/// For a file that is about to be written anew: it may be absent or damaged, but of no later
/// format.
void require_not_newer(const std::filesystem::path& file, int newest);

/// Bytes that are not UTF-8, as in some file names, become replacement characters.
[[nodiscard]] std::string json_text(const nlohmann::ordered_json& json);

}  // namespace chyle
