#include <fmt/format.h>

#include "cli/load_plugins.hpp"
#include "cli/sitting.hpp"

namespace chyle {
namespace {

/// Writes down what would otherwise depend on when the run ends.
void pin_output_interval(Config& config, const Experiment& experiment) {
  if (!config.tree.get_child_optional("output.every")) {
    config.tree.put_child("output.every",
                          SettingsTree(Value{fmt::format("{} s", experiment.output.every)}));
  }
}

}  // namespace

int run_command(const RunOptions& options) {
  Config config = load_config(options.input, options.overrides);
  const Catalog catalog = load_plugins(options.plugin_paths, &config.tree);
  Experiment experiment(config.tree, catalog, notation(), options.threads);
  pin_output_interval(config, experiment);

  catch_interruptions();
  const RunFolder folder =
      options.out.empty() ? RunFolder::create_for(options.input) : RunFolder::create(options.out);
  folder.adopt(experiment.files, config);
  return Sitting(config, experiment, folder).run(options);
}

}  // namespace chyle
