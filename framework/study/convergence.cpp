#include "study/convergence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "study/convergence_files.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* different_ends = "different_ends";

Study with_grids(Study study, const Refinement& refinement) {
  Factor grids{"grid", true};
  for (const GridLevel& level : refinement.levels) {
    grids.choices.push_back({level.name(), level.assignments});
  }
  study.grids = {{grids}};
  study.title = refinement.title.empty() ? study.title : refinement.title;
  return study;
}

void estimate(GridResult& result, std::size_t own, double noise) {
  std::optional<Verdict> worst;
  for (const auto& values : result.items) {
    const GridEstimate& estimate = result.estimates.emplace_back(
        result.code ? compare_codes(values, own) : estimate_grid_error(values, own, noise));
    // A number of a list that no grid has, such as when a valve that stays shut opens, is no fault.
    if (!std::ranges::all_of(values, [](double value) { return std::isnan(value); })) {
      worst = std::max(worst.value_or(estimate.verdict), estimate.verdict);
    }
  }
  result.verdict = worst.value_or(Verdict::missing);
}

}  // namespace

Convergence::Convergence(const std::filesystem::path& config,
                         const std::vector<std::string>& overrides, const LevelRequest& levels,
                         ConfigChecker& checker, StudyListener& listener)
    : Convergence(study_of_config(config, overrides), levels, checker, listener) {}

Convergence::Convergence(Study study, const LevelRequest& levels, ConfigChecker& checker,
                         StudyListener& listener)
    : checker_(checker),
      listener_(listener),
      refinement_(refine(study, levels, checker, listener)),
      sweep_(with_grids(std::move(study), refinement_), checker, listener, refinement_.warnings) {}

void Convergence::run(const SweepRequest& request) {
  require_convergence_folder(request.folder, Varying::grid);
  sweep_.run(request, [&](const ResultTable&) {
    judge(request.folder);
    write_convergence_files(request.folder, *this);
  });
  judge(request.folder);  // nothing is written to a folder that is read-only
  for (const StudyWarning& warning : warnings_) {
    if (warning.code == different_ends && !warning.accepted()) {
      listener_.warning(warning.code, warning.text, "");
    }
  }
}

void Convergence::judge(const StudyFolder& folder) {
  const ResultTable& table = sweep_.table();
  warnings_ = table.warnings;
  const std::vector<Json> summaries = read_summaries(folder, table);
  std::vector<std::string> ends;
  for (const Json& summary : summaries) {
    if (const Json time = summary.value("time", Json()); time.is_number()) {
      add_once(ends, fmt::format("{:.3g} s", time.get<double>()));
    }
  }
  if (ends.size() > 1) {
    std::vector<StudyWarning> stopped{
        {different_ends, "time.end",
         fmt::format(
             "A diagnostic stopped the grids' runs at different times ({}), so their results "
             "differ by more than their grids. Have all run to time.end, as with "
             "stop = false in a steady_cycle.",
             fmt::join(ends, ", "))}};
    checker_.accept(refinement_.config, stopped);
    warnings_.push_back(stopped[0]);
  }
  const auto finished = std::ranges::count(table.rows, "finished", &TableRow::status);
  const std::size_t first_used = finished == std::ssize(table.rows) ? finished - 3 : 0;
  for (std::size_t level = 0; level < table.rows.size(); ++level) {
    for (StudyWarning warning : table.rows[level].warnings) {
      warning.text =
          fmt::format("On the grid {}: {}", refinement_.levels[level].name(), warning.text);
      if (table.rows[level].status != "finished" ||
          (level != refinement_.own && level < first_used)) {
        warning.doubts.clear();  // no estimate rests on this grid
      }
      warnings_.push_back(std::move(warning));
    }
  }

  const std::size_t own = refinement_.own;
  const std::vector<GatheredResult> gathered = gather_results(summaries, own);
  const Yardstick yardstick(refinement_.scales, gathered, own, summaries[own],
                            folder.run(table.rows[own].folder));
  results_.clear();
  for (const GatheredResult& one : gathered) {
    GridResult& result = results_.emplace_back(GridResult{one});
    estimate(result, own, yardstick.noise(one));
    result.note_doubts(warnings_);
  }
}

}  // namespace chyle
