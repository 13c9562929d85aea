#pragma once

#include "kernel/catalog.hpp"
#include "kernel/tables.hpp"

namespace chyle {

/// The config's `plugin_path`, as absolute paths.
[[nodiscard]] std::vector<std::filesystem::path> plugin_folders(const SettingsTree& config);

/// Whether a key of Experiment::files stands for the script that a component's type comes from.
[[nodiscard]] inline bool names_script(const std::string& key) { return key.ends_with(".type"); }

/// A config, checked and wired: the model with all its components, and how to run it.
class Experiment {
public:
  /// A diagnostic and the time between its samples, s.
  struct Sampled {
    Member* member;
    double every;
  };

  /// Throws an InputError. It uses as many of `threads` as the grid gains from.
  Experiment(const SettingsTree& config, const Catalog& catalog, const Notation& notation,
             int threads = 1);

  /// s: a run lands on all multiples of each.
  [[nodiscard]] std::vector<double> intervals() const;

  /// How many of `count` steps from the present follow what drives the model. With none, all do.
  std::function<int(double step, int count)> followed_steps;

  tables::Top top;
  tables::Time time;
  tables::Output output;
  tables::Checkpoint checkpoint;
  std::unique_ptr<Model> model;
  std::vector<Sampled> diagnostics;
  std::map<std::string, std::filesystem::path> files;  ///< That settings name, by full key.
  double memory = 0;                                   ///< Bytes, about.
};

}  // namespace chyle
