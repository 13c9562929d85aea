#include "study/second_opinion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "files/run_summary.hpp"
#include "study/convergence_files.hpp"
#include "study/section.hpp"

namespace chyle {

void SecondOpinion::Once::note(const std::string& text) {
  if (said_.insert(text).second) {
    to_.note(text);
  }
}

void SecondOpinion::Once::warning(const std::string& code, const std::string& text,
                                  const std::string& run) {
  if (said_.insert(code + text).second) {
    to_.warning(code, text, run == "method = own" ? "" : run);
  }
}

SecondOpinion::SecondOpinion(const std::filesystem::path& config,
                             const std::vector<std::string>& overrides, ConfigChecker& checker,
                             StudyListener& listener)
    : checker_(checker),
      listener_(listener),
      study_(study_of_config(config, overrides)),
      config_(load_run(study_, {})),
      own_(checker.wire(config_)) {
  study_.title = own_.top.title.empty() ? study_.title : own_.top.title;
  plan_sweep();
}

void SecondOpinion::plan_sweep() {
  Factor methods{"method", true};
  for (const Variation& variation : plan_.made) {
    methods.choices.push_back(
        {variation.name, assignments_of(variation, plan_.held, study_, config_)});
  }
  Study study = study_;
  study.grids = {{methods}};
  sweep_.emplace(std::move(study), checker_, listener_);
}

void SecondOpinion::run(SweepRequest request, const Announcer& announce) {
  const StudyFolder& folder = request.folder;
  const auto write = [&](const ResultTable& /*table*/) {
    judge(folder);
    write_convergence_files(folder, *this);
  };
  const auto goes_on = [&] { return table().rows[0].status == "finished" && !sweep_->stopped(); };
  require_convergence_folder(folder, Varying::methods);
  request.preliminary = true;
  sweep_->run(request, [&](const ResultTable& table) {
    if (!goes_on()) {
      write(table);
    }
  });
  if (goes_on()) {
    const auto summary = read_run_summary(folder.run(table().rows[0].folder));
    plan_ = plan_variations(study_, config_, own_, summary, checker_);
    announce(*this);
    // A model may turn stiff long after the trial of its first steps.
    request.patience =
        60 + 50 * summary.value(nlohmann::ordered_json::json_pointer("/timings/wall_seconds"), 0.0);
    request.preliminary = false;
    do {
      plan_sweep();
      sweep_->run(request, write);
    } while (goes_on() && try_other_ways(request.strict));
  }
  judge(folder);  // nothing is written to a folder that is read-only
}

bool SecondOpinion::try_other_ways(bool strict) {
  bool any = false;
  for (std::size_t run = 0; run < plan_.made.size(); ++run) {
    Variation& variation = plan_.made[run];
    const TableRow& row = table().rows[run];
    if (row.status != "failed" || variation.ways.size() < 2 ||
        (strict && row.error.starts_with("--strict"))) {
      continue;
    }
    const auto& [key, value] = variation.changes().front();
    variation.failed_first.push_back(fmt::format("With {} = {}, in {}: {}", key,
                                                 plain_text(value.data()), row.folder, row.error));
    variation.ways.erase(variation.ways.begin());
    const auto& [next_key, next_value] = variation.changes().front();
    listener_.note(fmt::format("{}\nSo the run with {} has {} = {} instead.",
                               variation.failed_first.back(), variation.label, next_key,
                               plain_text(next_value.data())));
    any = true;
  }
  return any;
}

void SecondOpinion::judge(const StudyFolder& folder) {
  const std::vector<TableRow>& rows = table().rows;
  const auto summaries = read_summaries(folder, table());
  MethodRuns runs{own_, plan_.made, summaries};
  steps_.clear();
  warnings_ = table().warnings;
  for (std::size_t run = 0; run < rows.size(); ++run) {
    runs.folders.push_back(folder.run(rows[run].folder));
    steps_.push_back(summaries[run].value("steps", std::int64_t{0}));
    for (StudyWarning warning : rows[run].warnings) {
      if (run > 0 && std::ranges::count(rows[0].warnings, warning.code, &StudyWarning::code) > 0) {
        continue;
      }
      if (run > 0) {
        warning.text = fmt::format("With {}: {}", plan_.made[run].label, warning.text);
        warning.doubts.clear();  // it spoils that opinion, and not the config's own value
      }
      warnings_.push_back(std::move(warning));
    }
  }
  results_ = compare_methods(runs);
  for (MethodResult& result : results_) {
    result.note_doubts(warnings_);
  }
}

}  // namespace chyle
