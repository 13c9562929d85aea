#include <fmt/format.h>

#include "cli/load_plugins.hpp"
#include "cli/sitting.hpp"
#include "store/checkpoint.hpp"
#include "store/fingerprint.hpp"

namespace chyle {

int resume_command(const RunOptions& options) {
  const RunFolder folder = RunFolder::open(options.input);
  const Outcome earlier = read_outcome(folder.summary());
  const bool saved = exists(folder.checkpoint());
  const std::string settings = saved ? inspect_checkpoint(folder.checkpoint())
                                     : fingerprint(load_config(folder.config()).tree);
  Config config = load_config(folder.config(), options.overrides);
  require_same_settings(settings, fingerprint(config.tree));

  const Catalog catalog = load_plugins(options.plugin_paths, &config.tree);
  Experiment experiment(config.tree, catalog, notation(), earlier.threads);
  Sitting sitting(config, experiment, folder, earlier);
  if (saved) {
    sitting.restore();
  }
  const bool reported = exists(folder.path() / "report.html");
  if (earlier.status == "finished" &&
      (saved ? sitting.finished() && reported : options.overrides.empty())) {
    fmt::print(stderr, "{} has already finished.\n", options.input);
    fmt::print("{}", headline_results(folder.summary()));
    return 0;
  }
  catch_interruptions();
  return sitting.run(options);
}

}  // namespace chyle
