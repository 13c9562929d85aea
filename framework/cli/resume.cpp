#include <fmt/format.h>

#include "cli/load_plugins.hpp"
#include "cli/sitting.hpp"
#include "config/toml_writer.hpp"
#include "files/quoting.hpp"
#include "store/checkpoint.hpp"

namespace chyle {
namespace {

std::string title_of(const Config& config) {
  const auto title = config.tree.get_child_optional("title");
  return title ? toml_inline(*title) : "";
}

}  // namespace

int resume_command(const RunOptions& options) {
  const RunFolder folder = RunFolder::open(options.input);
  const Outcome earlier = read_outcome(folder.path());
  const bool finished = earlier.status == "finished";
  const bool saved = exists(folder.checkpoint());
  if (finished && !saved && !options.overrides.empty()) {
    throw InputError(fmt::format(
        "{} has finished but has no checkpoint.h5, so it cannot go on, and its results are never "
        "overwritten. For a new run: chyle run {} --set ...",
        options.input, shell_word(folder.config().string())));
  }
  const Provenance made =
      saved ? inspect_checkpoint(folder.checkpoint()) : Provenance{.threads = earlier.threads};

  const Config stored = load_config(folder.config());
  Config config = load_config(folder.config(), options.overrides);
  require_same_settings(fingerprint(stored.tree, {}), fingerprint(config.tree, {}));
  const Catalog catalog = load_plugins(options.plugin_paths, &config.tree);
  Experiment experiment(config.tree, catalog, notation(), made.threads);
  Sitting sitting(config, experiment, folder, earlier);
  if (saved) {
    sitting.restore(made);
  }
  const bool up_to_date = sitting.finished() && exists(folder.path() / "report.html") &&
                          title_of(config) == title_of(stored);
  if (finished && (!saved || up_to_date)) {
    fmt::print(stderr, "{} has already finished.\n", options.input);
    fmt::print("{}", headline_results(folder.path()));
    return 0;
  }
  catch_interruptions();
  return sitting.run(options);
}

}  // namespace chyle
