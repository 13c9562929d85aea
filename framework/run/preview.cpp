#include "run/preview.hpp"

#include <chyle/circuit.hpp>

#include "run/disk_space.hpp"
#include "run/plugins.hpp"
#include "run/review.hpp"
#include "store/series.hpp"

namespace chyle {

Preview preview(const RunRequest& request, Listener& listener) {
  const Config config = load_config(request.input, request.overrides);
  const Catalog catalog = load_catalog(request.plugin_paths, &config.tree, listener);
  Experiment experiment(config.tree, catalog, notation());
  const std::size_t components = experiment.model->members.size();
  const Circuit* circuit = experiment.model->circuit;
  const std::size_t elements = circuit != nullptr ? circuit->elements().size() : 0;
  const Series series(experiment, notation(), {});  // reads the columns' units
  const Findings findings = Review(config, experiment).warnings();
  require_disk_space(config, experiment, request.out);
  for (const Finding& warning : findings.warnings) {
    listener.warn(warning);
  }
  return {.grid = experiment.model->grid,
          .points = experiment.model->points.size(),
          .elements = elements,
          .components = components,
          .end = experiment.time.end,
          .step = experiment.time.step,
          .memory = experiment.memory + 1000.0 * static_cast<double>(elements),
          .output = folder_bytes(experiment),
          .findings = findings};
}

}  // namespace chyle
