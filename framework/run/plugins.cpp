#include "run/plugins.hpp"

#include <fmt/format.h>

#include "kernel/experiment.hpp"
#include "kernel/host.hpp"
#include "run/vector_target.hpp"

namespace chyle {

Catalog load_catalog(const std::vector<std::string>& plugin_paths, const SettingsTree* config,
                     Listener& listener, const std::vector<Type>& given) {
  choose_vector_target();
  std::vector<std::filesystem::path> folders(plugin_paths.begin(), plugin_paths.end());
  if (config != nullptr) {
    for (const auto& folder : plugin_folders(*config)) {
      // A run folder may have moved to where the same plugins lie elsewhere.
      if (std::error_code ignored; is_script(folder) || is_directory(folder, ignored)) {
        folders.push_back(folder);
      } else {
        listener.note(fmt::format("plugin_path names {}, which is not a folder.", folder.string()));
      }
    }
  }
  Catalog catalog(folders, given);
  for (const std::string& warning : catalog.warnings()) {
    listener.note(warning);
  }
  return catalog;
}

}  // namespace chyle
