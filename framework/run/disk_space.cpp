#include "run/disk_space.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chyle {
namespace {

namespace fs = std::filesystem;

double bytes_of(const Experiment& experiment, const Experiment::Sampled& diagnostic) {
  const Output& output = diagnostic.member->output;
  const double row = 15.0 * static_cast<double>(output.columns.size());
  return (experiment.time.end / diagnostic.every + 1) *
         (row + (experiment.output.fields ? output.file_bytes : 0));
}

std::string in_words(double bytes) {
  return bytes >= 1e12  ? fmt::format("{:.3g} TB", bytes / 1e12)
         : bytes >= 1e9 ? fmt::format("{:.3g} GB", bytes / 1e9)
                        : fmt::format("{:.3g} MB", bytes / 1e6);
}

}  // namespace

double folder_bytes(const Experiment& experiment) {
  const Model& model = *experiment.model;
  // The report is about 3 MB. The checkpoint holds the state twice, and replaces one that holds it
  // once.
  const double value = model.grid.precision == Precision::single ? 4 : 8;
  const double cell = value * (dimensions + 1) +
                      (8 + value * dimensions) * static_cast<double>(model.scalars.size());
  const auto cells = static_cast<double>(all_cells(model.grid).grown(Grid::ghosts).count());
  double bytes = 3e6 + 3 * (cell * cells + 16.0 * dimensions * model.points.size());
  for (const auto& diagnostic : experiment.diagnostics) {
    bytes += bytes_of(experiment, diagnostic);
  }
  return bytes;
}

void require_disk_space(const Config& config, const Experiment& experiment,
                        const fs::path& folder) {
  const auto& diagnostics = experiment.diagnostics;
  const bool open_ended = std::ranges::any_of(
      diagnostics, [](const auto& diagnostic) { return diagnostic.member->output.may_stop; });
  if (config.tree.get_child_optional("accept.disk_space")) {
    return;
  }
  std::error_code error;
  fs::path existing = fs::absolute(folder / ".", error);
  while (existing.has_relative_path() && !fs::exists(existing, error)) {
    existing = existing.parent_path();
  }
  const fs::space_info disk = fs::space(existing, error);
  double samples = 0;
  for (const auto& diagnostic : diagnostics) {
    samples += bytes_of(experiment, diagnostic);
  }
  const double left = 1 - experiment.model->state.time / experiment.time.end;
  const double state = folder_bytes(experiment) - samples;
  const double needed = left * (state + (open_ended ? 0 : samples));
  // Some network file systems report no size at all.
  if (error || disk.capacity == 0 || needed <= static_cast<double>(disk.available)) {
    return;
  }
  if (open_ended || samples < state) {
    throw InputError(
        fmt::format("The run's checkpoints and report would take about {}, but its disk has {} "
                    "free. Choose another disk with --out, or use fewer cells.",
                    in_words(needed), in_words(static_cast<double>(disk.available))));
  }
  const Member& largest = *std::ranges::max(diagnostics, {}, [&](const auto& one) {
                             return bytes_of(experiment, one);
                           }).member;
  const std::string own = largest.key + ".every";
  const std::string key = config.tree.get_child_optional(own) ? own : "output.every";
  const auto setting = config.tree.get_child_optional(key);
  throw InputError(
      (setting ? *setting : config.tree).data().origin,
      fmt::format("The run would write about {}, most of it from {}, but its disk has {} free. "
                  "Raise {}, shorten time.end{}, or choose another disk with --out.",
                  in_words(needed), largest.key, in_words(static_cast<double>(disk.available)), key,
                  largest.output.file_bytes > 0 ? ", set output.fields = false" : ""));
}

}  // namespace chyle
