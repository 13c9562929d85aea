#pragma once

#include "kernel/catalog.hpp"

namespace chyle {

/// Loads the plugins of --plugin-path, of the config if there is one, and of the usual folders,
/// and prints what is wrong with any of them.
[[nodiscard]] Catalog load_plugins(const std::vector<std::string>& plugin_paths,
                                   const SettingsTree* config = nullptr);

/// The vector code that plugins will use: the processor's best, unless CHYLE_VECTOR_TARGET names
/// another, such as AVX2.
std::string choose_vector_target();

}  // namespace chyle
