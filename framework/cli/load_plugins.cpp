#include "cli/load_plugins.hpp"

#include <fmt/format.h>

#include "cli/vector_target.hpp"
#include "kernel/experiment.hpp"

namespace chyle {

Catalog load_plugins(const std::vector<std::string>& plugin_paths, const SettingsTree* config) {
  choose_vector_target();
  std::vector<std::filesystem::path> folders(plugin_paths.begin(), plugin_paths.end());
  if (config != nullptr) {
    for (const auto& folder : plugin_folders(*config)) {
      // A run folder may have moved to where the same plugins lie elsewhere.
      if (std::error_code ignored; is_directory(folder, ignored)) {
        folders.push_back(folder);
      } else {
        fmt::print(stderr, "warning: plugin_path names {}, which is not a folder.\n",
                   folder.string());
      }
    }
  }
  Catalog catalog(folders);
  for (const std::string& warning : catalog.warnings()) {
    fmt::print(stderr, "warning: {}\n", warning);
  }
  return catalog;
}

}  // namespace chyle
