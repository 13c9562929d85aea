#include "run/plugins.hpp"

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>

#include "files/host.hpp"
#include "kernel/experiment.hpp"
#include "run/vector_target.hpp"

namespace chyle {

Catalog load_catalog(const std::vector<std::string>& plugin_paths, const SettingsTree* config,
                     Listener& listener, const std::vector<Type>& given) {
  const auto size = config != nullptr ? config->get_child_optional("domain.size") : boost::none;
  const auto* sides = size ? std::get_if<Value::List>(&size->data().data) : nullptr;
  if (dimensions == 2 && sides != nullptr && sides->size() == 3) {
    throw ThreeDimensional();
  }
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
