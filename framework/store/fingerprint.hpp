#pragma once

#include <chyle/value.hpp>
#include <filesystem>
#include <map>

namespace chyle {

/// The files that a config's settings name, by full key.
using InputFiles = std::map<std::string, std::filesystem::path>;

/// What a run's state follows from, as sorted lines: each setting, the order of the named tables,
/// and each input file's checksum. The title, the end, where plugins lie and how often checkpoints
/// are written are not among them. Checkpoints and the names in a study's folder store this text.
[[nodiscard]] std::string fingerprint(const SettingsTree& config, const InputFiles& files);

/// Sixteen hexadecimal digits: the CRC-64 that xz uses.
[[nodiscard]] std::string checksum(const std::string& text);

/// Throws an InputError that names the first setting in which the two differ.
void require_same_settings(const std::string& saved, const std::string& now);

}  // namespace chyle
