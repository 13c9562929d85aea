#include "run/run.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"
#include "files/quoting.hpp"
#include "inputs/inputs.hpp"
#include "run/disk_space.hpp"
#include "run/plugins.hpp"
#include "run/run_segment.hpp"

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

struct Run::Parts {
  Config config;
  std::optional<Catalog> catalog;
  Inputs inputs;
  std::optional<Experiment> experiment;
  std::optional<Review> review;
  std::optional<RunFolder> folder;
  std::optional<RunSegment> segment;
  std::optional<RunEnd> end;

  void wire(const RunRequest& request, int threads, Listener& listener) {
    catalog = load_catalog(request.plugin_paths, &config.tree, listener, request.types);
    experiment.emplace(config.tree, *catalog, inputs.notation(), threads);
    inputs.attach_to(*experiment, config.tree);
    review.emplace(config, *experiment);
  }

  void close(RunEnd outcome) {
    end = std::move(outcome);
    segment.reset();
    folder.reset();
  }
};

Run::Run(From from, const RunRequest& request, Listener& listener)
    : listener_(listener), process_(getpid()), parts_(std::make_unique<Parts>()) {
  if (from == From::config) {
    start(request);
  } else {
    const RunFolder& folder = parts_->folder.emplace(RunFolder::open(request.input));
    folder.pinned().naming([&] { resume(request); });
  }
  if (parts_->end) {
    parts_->close(*parts_->end);
  } else {
    parts_->folder->pinned().naming([&] { parts_->segment->begin(request.strict); });
  }
}

Run::~Run() {
  if (inherited()) {
    std::ignore = parts_.release();  // its team would wait for threads that are not here
  }
}

bool Run::inherited() const { return getpid() != process_; }

void Run::start(const RunRequest& request) {
  auto& [config, catalog, inputs, experiment, review, folder, segment, end] = *parts_;
  config = load_config(request.input, request.overrides);
  parts_->wire(request, request.threads, listener_);
  require_disk_space(config, *experiment, request.out);
  pin_output_interval(config, *experiment);

  folder.emplace(request.out.empty()
                     ? RunFolder::create_dated(request.runs / stem_of(request.input))
                     : RunFolder::create(request.out));
  folder->adopt(experiment->files, config);
  segment.emplace(config, *experiment, *review, *folder, listener_);
}

void Run::resume(const RunRequest& request) {
  Parts& run = *parts_;
  const RunFolder& folder = *run.folder;
  const std::filesystem::path config = folder.path() / "config.toml";  // messages name its lines
  const Outcome earlier = read_outcome(folder.path());
  const bool finished = earlier.status == "finished";
  const bool saved = exists(folder.checkpoint());
  if (finished && !saved && !request.overrides.empty()) {
    throw InputError(fmt::format(
        "{} has finished but has no checkpoint.h5, so it cannot go on, and its results are never "
        "overwritten. For a new run: chyle run {} --set ...",
        request.input.string(), shell_word(config.string())));
  }
  const Provenance made =
      saved ? inspect_checkpoint(folder.checkpoint()) : Provenance{.threads = earlier.threads};

  const Config stored = load_config(config);
  run.config = load_config(config, request.overrides);
  require_same_settings(fingerprint(stored.tree, {}), fingerprint(run.config.tree, {}));
  run.wire(request, made.threads, listener_);
  RunSegment& segment =
      run.segment.emplace(run.config, *run.experiment, *run.review, folder, listener_, earlier);
  if (saved) {
    segment.restore(made);
  }
  const bool up_to_date = segment.finished() && exists(folder.file("report.html")) &&
                          wording_of(run.config) == wording_of(stored);
  if (finished && (!saved || up_to_date)) {
    RunEnd end{RunEnd::Status::already_finished, folder.path(), model().state.time};
    if (saved) {
      run.review->finish();
      for (const Finding& warning : run.review->findings(true).warnings) {
        listener_.warn(warning);
        ++end.warnings;
      }
    }
    run.end = end;
    return;
  }
  require_disk_space(run.config, *run.experiment, folder.path());
}

bool Run::going() const { return parts_->segment && parts_->segment->going(); }

bool Run::advance() { return going() && parts_->segment->advance(); }

RunEnd Run::end() {
  if (!parts_->end) {
    RunEnd end{};
    parts_->folder->pinned().naming([&] { end = parts_->segment->end(); });
    parts_->close(end);
  }
  return *parts_->end;
}

RunEnd Run::complete() {
  while (going() && !listener_.interrupted()) {
    advance();
  }
  return end();
}

Model& Run::model() const { return *parts_->experiment->model; }

double Run::end_time() const { return parts_->experiment->time.end; }

std::filesystem::path Run::folder() const {
  return parts_->end ? parts_->end->folder : parts_->folder->path();
}

}  // namespace chyle
