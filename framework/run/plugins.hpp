#pragma once

#include "kernel/catalog.hpp"
#include "run/listener.hpp"

namespace chyle {

/// The flat build has met a config that is for the 3D one.
struct ThreeDimensional {};

/// Throws ThreeDimensional, or else loads the plugins of `plugin_paths`, of the config if there is
/// one, and of the usual folders. The listener gets a note of what is wrong with any of them.
[[nodiscard]] Catalog load_catalog(const std::vector<std::string>& plugin_paths,
                                   const SettingsTree* config, Listener& listener,
                                   const std::vector<Type>& given = {});

}  // namespace chyle
