#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>
#include <filesystem>
#include <string>

namespace chyle {

/// Any TOML file, in any encoding that a config may have, with no meaning given to `include`,
/// `units`, [parameters] or ${...}. Throws an InputError.
///
/// Keys keep the file's order. A quoted key such as "time.end" stays whole, so look it up with
/// `find`, since `get_child` splits at dots. An array of tables is a table whose keys are all "".
[[nodiscard]] SettingsTree read_toml(const std::filesystem::path& file);

/// The same for UTF-8 text, as if it had been read from `file`.
[[nodiscard]] SettingsTree parse_toml(const std::string& text, const std::filesystem::path& file);

[[nodiscard]] inline bool is_table(const SettingsTree& node) {
  return std::holds_alternative<std::monostate>(node.data().data);
}

[[nodiscard]] inline bool is_table_array(const SettingsTree& node) {
  return !node.empty() && node.front().first.empty();
}

/// Where a file's relative paths start, and its name. A stream, such as /dev/stdin or /dev/fd/3,
/// has the working directory and "config".
[[nodiscard]] std::filesystem::path folder_of(const std::filesystem::path& file);
[[nodiscard]] std::string stem_of(const std::filesystem::path& file);

}  // namespace chyle
