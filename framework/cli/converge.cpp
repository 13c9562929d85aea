#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/study_printer.hpp"
#include "config/toml_reader.hpp"
#include "study/convergence.hpp"
#include "study/section.hpp"

namespace chyle {
namespace {

using Row = std::vector<std::string>;

std::string number(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits);
}

/// Pads all but the last column, by characters and not by bytes.
void print_rows(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows[0].size());
  const auto width = [](const std::string& text) -> std::size_t {
    return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
  };
  for (const Row& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      widths[c] = std::max(widths[c], width(row[c]));
    }
  }
  for (const Row& row : rows) {
    for (std::size_t c = 0; c + 1 < row.size(); ++c) {
      fmt::print("{}{}", row[c], std::string(widths[c] + 2 - width(row[c]), ' '));
    }
    fmt::print("{}\n", row.back());
  }
  fmt::print("\n");
}

void print_grids(const Refinement& refinement) {
  std::vector<Row> rows{{"Grid", "Settings"}};
  for (const GridLevel& level : refinement.levels) {
    Row settings;
    for (const auto& [key, value] : level.assignments) {
      settings.push_back(key + " = " + plain_text(value.data()));
    }
    rows.push_back({level.name(), settings.empty() ? "the config's own"
                                                   : fmt::to_string(fmt::join(settings, ", "))});
  }
  print_rows(rows);
  std::fflush(stdout);
}

std::string doubts_of(const GridResult& result) {
  return result.doubts.empty() ? ""
                               : fmt::format(" (in doubt: {})", fmt::join(result.doubts, ", "));
}

void print_results(const Convergence& convergence) {
  std::vector<Row> rows{{"Result"}};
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
    Row row{result.name() + (result.unit.empty() ? "" : " (" + result.unit + ")")};
    for (const double value : result.items[0]) {
      row.push_back(number(value, 6));
    }
    const GridEstimate& estimate = result.estimates[0];
    row.insert(
        row.end(),
        {number(estimate.order, 3), number(estimate.extrapolated, 6), number(estimate.error, 2),
         std::string(in_words(result.verdict)) + (result.doubts.empty() ? "" : " (in doubt)")});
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
    const std::string own = number(result.items[0][convergence.refinement().own], 6);
    const std::string unit = result.unit.empty() ? "" : " " + result.unit;
    if (estimate.converges()) {
      fmt::print("{} = {} ± {}{}{}\n", result.name(), own, number(estimate.error, 2), unit,
                 doubts_of(result));
    } else if (std::isnan(estimate.spread)) {
      fmt::print("{} {}.\n", result.name(), in_words(result.verdict));
    } else {
      Row values;
      for (const double value : result.items[0]) {
        values.push_back(number(value, 4));
      }
      fmt::print("{} {}. From coarse to fine it is {}{}{}.\n", result.name(),
                 in_words(result.verdict), fmt::join(values, ", "), unit, doubts_of(result));
    }
  }
}

}  // namespace

int converge_command(const SweepOptions& options, int levels, std::optional<int> coarser) {
  StudyPrinter printer;
  Wirer wirer(options.plugin_paths, printer);
  Convergence convergence(options.input, options.overrides, {levels, coarser}, wirer, printer);
  print_grids(convergence.refinement());
  const SweepRequest request = sweep_request(options, stem_of(options.input) + "-convergence");
  convergence.run(request);

  const ResultTable& table = convergence.sweep().table();
  print_results(convergence);
  print_headlines(convergence);
  fmt::print("Results: {}\nReport:  {}\n", request.folder.convergence().string(),
             request.folder.report().string());
  if (!print_unfinished(table, request.folder)) {
    if (!options.strict && std::ranges::count(table.rows, "failed", &TableRow::status) > 0) {
      fmt::print(stderr,
                 "--set gives values for the config's own grid, and the other grids follow: a "
                 "shorter time.step shortens all their steps. --coarser 0 leaves out the coarse "
                 "grid.\n");
    }
    return 1;
  }
  if (convergence.results().empty()) {
    fmt::print(stderr,
               "The runs gave no results to compare. Add a diagnostic that gives some, or "
               "run for at least one whole cycle.\n");
  }
  if (options.strict && !std::ranges::all_of(convergence.warnings(), &StudyWarning::accepted)) {
    throw StrictStudy("--strict makes a warning a failure.");
  }
  return 0;
}

}  // namespace chyle
