#pragma once

#include "kernel/catalog.hpp"

namespace chyle {

/// Loads the plugins of --plugin-path, of the config if there is one, and of the usual folders,
/// and prints what is wrong with any of them.
[[nodiscard]] Catalog load_plugins(const std::vector<std::string>& plugin_paths,
                                   const SettingsTree* config = nullptr);

}  // namespace chyle
