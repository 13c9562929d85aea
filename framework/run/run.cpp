#include "run/run.hpp"

#include <fmt/format.h>

#include "config/toml_writer.hpp"
#include "files/quoting.hpp"
#include "run/disk_space.hpp"
#include "run/plugins.hpp"
#include "run/sitting.hpp"

namespace chyle {
namespace {

/// Writes down what would otherwise depend on when the run ends.
void pin_output_interval(Config& config, const Experiment& experiment) {
  if (!config.tree.get_child_optional("output.every")) {
    config.tree.put_child("output.every",
                          SettingsTree(Value{fmt::format("{} s", experiment.output.every)}));
  }
}

/// What a finished run's folder shows of the keys that a resumed run may change.
std::string wording_of(const Config& config) {
  std::string wording;
  for (const char* key : {"title", "accept"}) {
    const auto found = config.tree.get_child_optional(key);
    wording += (found ? toml_inline(*found) : "") + '\n';
  }
  return wording;
}

}  // namespace

RunEnd start_run(const RunRequest& request, Listener& listener) {
  Config config = load_config(request.input, request.overrides);
  const Catalog catalog = load_catalog(request.plugin_paths, &config.tree, listener);
  Experiment experiment(config.tree, catalog, notation(), request.threads);
  Review review(config, experiment);
  require_disk_space(config, experiment, request.out);
  pin_output_interval(config, experiment);

  const RunFolder folder =
      request.out.empty() ? RunFolder::create_for(request.input) : RunFolder::create(request.out);
  folder.adopt(experiment.files, config);
  return Sitting(config, experiment, review, folder).run(listener, request.strict);
}

RunEnd resume_run(const RunRequest& request, Listener& listener) {
  const RunFolder folder = RunFolder::open(request.input);
  const Outcome earlier = read_outcome(folder.path());
  const bool finished = earlier.status == "finished";
  const bool saved = exists(folder.checkpoint());
  if (finished && !saved && !request.overrides.empty()) {
    throw InputError(fmt::format(
        "{} has finished but has no checkpoint.h5, so it cannot go on, and its results are never "
        "overwritten. For a new run: chyle run {} --set ...",
        request.input.string(), shell_word(folder.config().string())));
  }
  const Provenance made =
      saved ? inspect_checkpoint(folder.checkpoint()) : Provenance{.threads = earlier.threads};

  const Config stored = load_config(folder.config());
  Config config = load_config(folder.config(), request.overrides);
  require_same_settings(fingerprint(stored.tree, {}), fingerprint(config.tree, {}));
  const Catalog catalog = load_catalog(request.plugin_paths, &config.tree, listener);
  Experiment experiment(config.tree, catalog, notation(), made.threads);
  Review review(config, experiment);
  Sitting sitting(config, experiment, review, folder, earlier);
  if (saved) {
    sitting.restore(made);
  }
  const bool up_to_date = sitting.finished() && exists(folder.path() / "report.html") &&
                          wording_of(config) == wording_of(stored);
  if (finished && (!saved || up_to_date)) {
    RunEnd end{RunEnd::Status::already_finished, folder.path(), experiment.model->state.time};
    if (saved) {
      review.finish();
      for (const Finding& warning : review.findings(true).warnings) {
        listener.warn(warning);
        ++end.warnings;
      }
    }
    return end;
  }
  require_disk_space(config, experiment, folder.path());
  return sitting.run(listener, request.strict);
}

}  // namespace chyle
