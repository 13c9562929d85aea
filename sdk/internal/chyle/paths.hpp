#pragma once

#include <filesystem>
#include <string>

namespace chyle {

/// The path that a user's text names. As in a shell, "~" is the home folder and "~name" is that
/// user's. A relative path starts from `folder`.
[[nodiscard]] std::filesystem::path typed_path(const std::string& text,
                                               const std::filesystem::path& folder = {});

}  // namespace chyle
