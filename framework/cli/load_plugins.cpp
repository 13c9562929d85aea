#include "cli/load_plugins.hpp"

#include "cli/console.hpp"
#include "run/plugins.hpp"

namespace chyle {

Catalog load_plugins(const std::vector<std::string>& plugin_paths, const SettingsTree* config) {
  Console console;
  return load_catalog(plugin_paths, config, console);
}

}  // namespace chyle
