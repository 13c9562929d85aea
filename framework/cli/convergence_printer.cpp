#include "cli/convergence_printer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "study/section.hpp"

namespace chyle {

std::string number_text(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits);
}

void print_rows(const std::vector<TextRow>& rows) {
  std::vector<std::size_t> widths(rows[0].size());
  const auto width = [](const std::string& text) -> std::size_t {
    return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
  };
  for (const TextRow& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      widths[c] = std::max(widths[c], width(row[c]));
    }
  }
  for (const TextRow& row : rows) {
    for (std::size_t c = 0; c + 1 < row.size(); ++c) {
      fmt::print("{}{}", row[c], std::string(widths[c] + 2 - width(row[c]), ' '));
    }
    fmt::print("{}\n", row.back());
  }
  fmt::print("\n");
}

std::string doubts_text(const GatheredResult& result) {
  return result.doubts.empty() ? ""
                               : fmt::format(" (in doubt: {})", fmt::join(result.doubts, ", "));
}

std::string titled(const GatheredResult& result) {
  return result.name() + (result.unit.empty() ? "" : " (" + result.unit + ")");
}

std::string settings_text(const std::vector<Assignment>& assignments) {
  TextRow settings;
  for (const auto& [key, value] : assignments) {
    settings.push_back(key + " = " + plain_text(value.data()));
  }
  return settings.empty() ? "the config's own" : fmt::to_string(fmt::join(settings, ", "));
}

void print_convergence_files(const StudyFolder& folder) {
  fmt::print("Results: {}\nReport:  {}\n", folder.convergence().string(), folder.report().string());
}

void conclude_convergence(std::size_t results, const std::vector<StudyWarning>& warnings,
                          bool strict) {
  if (results == 0) {
    fmt::print(stderr,
               "The runs gave no results to compare. Add a diagnostic that gives some, or "
               "run for at least one whole cycle.\n");
  }
  if (strict && !std::ranges::all_of(warnings, &StudyWarning::accepted)) {
    throw StrictStudy("--strict makes a warning a failure.");
  }
}

}  // namespace chyle
