#include "study/config_checker.hpp"

#include "run/plugins.hpp"
#include "run/review.hpp"

namespace chyle {
namespace {

struct Relay final : Listener {
  StudyListener& to;

  explicit Relay(StudyListener& listener) : to(listener) {}
  void note(const std::string& text) override { to.note("warning: " + text); }
};

}  // namespace

const Catalog& ConfigChecker::catalog(const Config& config) {
  const auto folders = plugin_folders(config.tree);
  if (!catalogs_.contains(folders)) {
    Relay relay(listener_);
    catalogs_.emplace(folders, load_catalog(plugin_paths_, &config.tree, relay));
  }
  return catalogs_.at(folders);
}

Experiment ConfigChecker::wire(const Config& config) {
  return {config.tree, catalog(config), notation()};
}

ConfigChecker::Checked ConfigChecker::check(const Config& config) {
  Experiment experiment = wire(config);
  const Findings findings = Review(config, experiment).warnings();
  Checked checked{experiment.files};
  for (const Finding& warning : findings.warnings) {
    checked.warnings.push_back({warning.code, warning.place, warning.text(), warning.doubts});
  }
  return checked;
}

void ConfigChecker::accept(const Config& config, std::vector<StudyWarning>& warnings) {
  if (warnings.empty() || config.tree.count("accept") == 0) {
    return;
  }
  Experiment experiment = wire(config);
  const Review review(config, experiment);
  for (StudyWarning& warning : warnings) {
    warning.reason = review.acceptances().reason_for(warning.code, warning.place);
  }
}

}  // namespace chyle
