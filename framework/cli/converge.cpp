#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/convergence_printer.hpp"
#include "config/toml_reader.hpp"
#include "study/convergence.hpp"

namespace chyle {
namespace {

void print_grids(const Refinement& refinement) {
  std::vector<TextRow> rows{{refinement.levels[0].spacing > 0 ? "Grid" : "Step", "Settings"}};
  for (const GridLevel& level : refinement.levels) {
    rows.push_back({level.name(), settings_text(level.assignments)});
  }
  print_rows(rows);
  std::fflush(stdout);
}

void print_results(const Convergence& convergence) {
  std::vector<TextRow> rows{{"Result"}};
  for (const GridLevel& level : convergence.refinement().levels) {
    rows[0].push_back(level.name());
  }
  rows[0].insert(rows[0].end(), {"Order", "Extrapolated", "Error", "Verdict"});
  std::size_t lists = 0;
  std::size_t converging = 0;
  for (const GridResult& result : convergence.results()) {
    if (!result.shape.empty()) {
      ++lists;
      converging += result.converges() ? 1 : 0;
      continue;
    }
    TextRow row{titled(result)};
    for (const double value : result.items[0]) {
      row.push_back(number_text(value, 6));
    }
    const GridEstimate& estimate = result.estimates[0];
    row.insert(row.end(), {number_text(estimate.order, 3), number_text(estimate.extrapolated, 6),
                           number_text(estimate.error, 2),
                           std::string(in_words(result.verdict)) +
                               (result.doubts.empty() ? "" : " (in doubt)")});
    rows.push_back(std::move(row));
  }
  if (rows.size() > 1) {
    print_rows(rows);
  }
  if (lists > 0) {
    fmt::print("Of {} with several numbers, {} converge in all of them. The report has each.\n",
               counted(lists, "result"), converging);
  }
}

void print_headlines(const Convergence& convergence) {
  for (const GridResult& result : convergence.results()) {
    if (!result.headline || !result.shape.empty() || result.code) {
      continue;
    }
    const GridEstimate& estimate = result.estimates[0];
    const std::string own = number_text(result.items[0][convergence.refinement().own], 6);
    const std::string unit = result.unit.empty() ? "" : " " + result.unit;
    if (estimate.converges()) {
      fmt::print("{} = {} ± {}{}{}\n", result.name(), own, number_text(estimate.error, 2), unit,
                 doubts_text(result));
    } else if (std::isnan(estimate.spread)) {
      fmt::print("{} {}.\n", result.name(), in_words(result.verdict));
    } else {
      TextRow values;
      for (const double value : result.items[0]) {
        values.push_back(number_text(value, 4));
      }
      fmt::print("{} {}. From coarse to fine it is {}{}{}.\n", result.name(),
                 in_words(result.verdict), fmt::join(values, ", "), unit, doubts_text(result));
    }
  }
}

}  // namespace

int converge_command(const SweepOptions& options, int levels, std::optional<int> coarser) {
  StudyPrinter printer;
  ConfigChecker checker(options.plugin_paths, printer);
  Convergence convergence(options.input, options.overrides, {levels, coarser}, checker, printer);
  print_grids(convergence.refinement());
  const SweepRequest request = sweep_request(options, stem_of(options.input) + "-convergence");
  convergence.run(request);

  const ResultTable& table = convergence.sweep().table();
  print_results(convergence);
  print_headlines(convergence);
  print_convergence_files(request.folder);
  if (!print_unfinished(table, request.folder)) {
    if (!options.strict && std::ranges::count(table.rows, "failed", &TableRow::status) > 0) {
      fmt::print(stderr,
                 "--set gives values for the config's own grid, and the other grids follow: a "
                 "shorter time.step shortens all their steps. --coarser 0 leaves out the coarse "
                 "grid.\n");
    }
    return 1;
  }
  conclude_convergence(convergence.results().size(), convergence.warnings(), options.strict);
  return 0;
}

}  // namespace chyle
