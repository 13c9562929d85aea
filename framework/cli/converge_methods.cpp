#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/convergence_printer.hpp"
#include "config/toml_reader.hpp"
#include "study/second_opinion.hpp"

namespace chyle {
namespace {

void print_variations(const SecondOpinion& opinion) {
  std::vector<TextRow> rows{{"Variation", "Settings"}};
  for (const Variation& variation : opinion.variations()) {
    rows.push_back({variation.name, settings_text(variation.changes())});
  }
  for (const auto& [name, reason] : opinion.left_out()) {
    rows.push_back({name, "left out. " + reason});
  }
  print_rows(rows);
  std::fflush(stdout);
}

void print_values(const SecondOpinion& opinion) {
  std::vector<TextRow> rows{{"Result"}};
  for (const Variation& variation : opinion.variations()) {
    rows[0].push_back(variation.name);
  }
  rows[0].emplace_back("Verdict");
  for (const MethodResult& result : opinion.results()) {
    if (!result.shape.empty()) {
      continue;
    }
    TextRow& row = rows.emplace_back(TextRow{titled(result)});
    for (const double value : result.items[0]) {
      row.push_back(number_text(value, 6));
    }
    row.push_back(std::string(in_words(result.verdict)) +
                  (result.doubts.empty() ? "" : " (in doubt)"));
  }
  if (rows.size() > 1) {
    print_rows(rows);
  }
}

/// Such as "with half the step: from 141 to 163 N, by 16% of its size".
std::string move_in_words(const MethodResult& result, const Variation& variation, std::size_t run) {
  const auto [share, item] = result.moves[run];
  const auto shown = [](double value) {
    return std::isnan(value) ? "none" : number_text(value, 4);
  };
  return fmt::format("with {}: {}from {} to {}{}{}", variation.label,
                     result.shape.empty() ? "" : "its number" + result.index(item) + ", ",
                     shown(result.items[item][0]), shown(result.items[item][run]),
                     result.unit.empty() ? "" : " " + result.unit,
                     std::isinf(share) ? ""
                     : share >= 10     ? ", by many times its size"
                                       : fmt::format(", by {:.3g}% of its size", 100 * share));
}

void print_moves(const SecondOpinion& opinion) {
  const std::vector<MethodResult>& results = opinion.results();
  for (const bool headline : {false, true}) {  // the headlines come last, where the eye falls
    for (const MethodResult& result : results) {
      // A last cycle that moves stands for the list of all cycles.
      const bool told = std::ranges::any_of(results, [&](const MethodResult& last) {
        return result.name() == last.name() + "_cycles" && last.moved_by == result.moved_by;
      });
      if (result.moved_by.empty() || result.headline != headline || told) {
        continue;
      }
      fmt::print("{} moves{}\n", result.name(), doubts_text(result));
      for (std::size_t run = 1; run < result.moves.size(); ++run) {
        const Variation& variation = opinion.variations()[run];
        if (result.moves[run].share > variation.limit) {
          fmt::print("  {}\n", move_in_words(result, variation, run));
        }
      }
    }
  }
}

void print_conclusion(const SecondOpinion& opinion) {
  const std::vector<MethodResult>& results = opinion.results();
  const auto moved = std::ranges::count(results, Agreement::moves, &MethodResult::verdict);
  TextRow asked;
  TextRow silent;
  for (std::size_t run = 1; run < opinion.variations().size(); ++run) {
    const bool finished = opinion.table().rows[run].status == "finished";
    (finished ? asked : silent).push_back(opinion.variations()[run].label);
  }
  if (!asked.empty() && !results.empty()) {
    fmt::print("{} of {} move{}. Compared: {}.\n", moved == 0 ? "None" : std::to_string(moved),
               counted(results.size(), "result"), moved > 1 ? "" : "s", fmt::join(asked, ", "));
  }
  if (!silent.empty()) {
    fmt::print("No result is confirmed, since there is no finished run with {}.\n",
               fmt::join(silent, ", or with "));
  }
}

}  // namespace

int converge_methods_command(const SweepOptions& options) {
  StudyPrinter printer;
  ConfigChecker checker(options.plugin_paths, printer);
  SecondOpinion opinion(options.input, options.overrides, checker, printer);
  const SweepRequest request = sweep_request(options, stem_of(options.input) + "-methods");
  opinion.run(request, print_variations);

  print_values(opinion);
  print_moves(opinion);
  print_conclusion(opinion);
  print_convergence_files(request.folder);
  if (!print_unfinished(opinion.table(), request.folder)) {
    return 1;
  }
  if (opinion.variations().size() == 1 && opinion.left_out().empty()) {
    fmt::print(stderr, "The same command goes on from here.\n");
    return 1;
  }
  conclude_convergence(opinion.results().size(), opinion.warnings(), options.strict);
  return 0;
}

}  // namespace chyle
