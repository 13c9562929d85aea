#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/load_plugins.hpp"
#include "config/config.hpp"
#include "store/series.hpp"

namespace chyle {

int check_command(const RunOptions& options) {
  const Config config = load_config(options.input, options.overrides);
  const Catalog catalog = load_plugins(options.plugin_paths, &config.tree);
  Experiment experiment(config.tree, catalog, notation());
  const Series series(experiment, notation(), {});
  const Model& model = *experiment.model;
  const Grid& grid = model.grid;
  const double step = experiment.time.step;

  fmt::print("{} is ready to run.\n", options.input);
  fmt::print("  grid        {} x {} cells{}\n", grid.x.cells, grid.y.cells * grid.copies(),
             grid.mirrored ? ", mirrored" : "");
  fmt::print("  points      {}\n", model.points.size());
  fmt::print("  components  {}\n", model.members.size());
  fmt::print("  time        {:g} s, in steps {}\n", experiment.time.end,
             std::isnan(step) ? "that adapt" : fmt::format("of {:g} s", step));
  fmt::print("  memory      about {:.0f} MB\n", experiment.memory / 1e6);
  // The checkpoint holds the state twice, and the report is about 3 MB.
  const double checkpoint = 48.0 * static_cast<double>(grid.cells()) + 64.0 * model.points.size();
  fmt::print("  output      about {:.0f} MB\n", (series.expected_bytes() + checkpoint + 3e6) / 1e6);
  return 0;
}

}  // namespace chyle
