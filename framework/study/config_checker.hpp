#pragma once

#include <map>

#include "config/config.hpp"
#include "kernel/experiment.hpp"
#include "store/fingerprint.hpp"
#include "study/listener.hpp"
#include "study/study_warning.hpp"

namespace chyle {

/// Checks and wires a study's configs as `chyle check` does, and loads their plugins only once.
class ConfigChecker {
public:
  struct Checked {
    InputFiles files;
    std::vector<StudyWarning> warnings;  ///< Those that are known before the run.
  };

  ConfigChecker(std::vector<std::string> plugin_paths, StudyListener& listener)
      : plugin_paths_(std::move(plugin_paths)), listener_(listener) {}

  [[nodiscard]] const std::vector<std::string>& plugin_paths() const { return plugin_paths_; }

  // These throw an InputError.
  [[nodiscard]] const Catalog& catalog(const Config& config);
  [[nodiscard]] Experiment wire(const Config& config);
  [[nodiscard]] Checked check(const Config& config);
  /// Gives each warning the reason with which the config accepts it, if it does.
  void accept(const Config& config, std::vector<StudyWarning>& warnings);

private:
  std::vector<std::string> plugin_paths_;
  StudyListener& listener_;
  std::map<std::vector<std::filesystem::path>, Catalog> catalogs_;  ///< By plugin_path.
};

}  // namespace chyle
