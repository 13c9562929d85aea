#pragma once

#include <chyle/value.hpp>

namespace chyle {

/// A line "key = value" for each setting that a run's state follows from. The title, the end,
/// and where plugins lie and how often checkpoints are written, are not among them.
[[nodiscard]] std::string fingerprint(const SettingsTree& config);

/// Throws an InputError that names the first setting in which the two differ.
void require_same_settings(const std::string& saved, const std::string& now);

}  // namespace chyle
