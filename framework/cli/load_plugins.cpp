#include "cli/load_plugins.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include "kernel/experiment.hpp"

namespace chyle {

std::string choose_vector_target() {
  static const std::string chosen = [] {
    const char* wanted = std::getenv("CHYLE_VECTOR_TARGET");
    const std::vector<std::pair<std::string, std::int64_t>> targets{
        {"AVX512", HWY_AVX3}, {"AVX2", HWY_AVX2}, {"baseline", HWY_STATIC_TARGET}};
    std::vector<std::string> usable;
    for (const auto& [name, bit] : targets) {
      if ((hwy::SupportedTargets() & bit) == 0) {
        continue;
      }
      if (wanted == nullptr || name == wanted) {
        hwy::DisableTargets(bit - 1);  // better targets have lower bits
        return name;
      }
      usable.push_back(name);
    }
    throw InputError(fmt::format("CHYLE_VECTOR_TARGET cannot be '{}' on this processor.{}", wanted,
                                 suggestion(wanted, usable)));
  }();
  return chosen;
}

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
