#include "cli/study_printer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chyle {

void StudyPrinter::note(const std::string& text) {
  if (progress_) {
    progress_->erase();
  }
  fmt::print(stderr, "{}\n", text);
}

void StudyPrinter::warning(const std::string& code, const std::string& text,
                           const std::string& run) {
  note(fmt::format("warning [{}]: {}{}", code, run.empty() ? "" : "In the run with " + run + ": ",
                   text));
}

void StudyPrinter::progress(std::size_t done, std::size_t total, const char* things) {
  const double share = static_cast<double>(done) / static_cast<double>(total);
  if (!progress_) {
    progress_.emplace(share);
  }
  if (progress_->due()) {
    progress_->show(share, fmt::format("{} of {} {}", done, total, things));
  }
}

SweepRequest sweep_request(const SweepOptions& options, const std::string& name) {
  return {.folder = {options.out.empty() ? "runs/" + name : options.out},
          .jobs = static_cast<std::size_t>(options.jobs),
          .slurm = options.slurm,
          .strict = options.strict};
}

std::string counted(std::size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

bool print_unfinished(const ResultTable& table, const StudyFolder& folder) {
  std::fflush(stdout);
  std::map<std::string, std::size_t> counts;
  std::size_t shown = 0;
  bool stuck = false;
  for (const TableRow& row : table.rows) {
    ++counts[row.status];
    stuck = stuck || (row.status == "interrupted" && !row.error.empty());
    if (!row.error.empty() && ++shown <= 10) {
      fmt::print(stderr, "{}: {}\n", folder.run(row.folder).string(), row.error);
    }
  }
  if (counts["failed"] > 0) {
    fmt::print(stderr, "To try a failed run again as it is, 'chyle resume' its folder.\n");
  }
  if (counts["interrupted"] + counts["pending"] > 0) {
    fmt::print(stderr, "{} same command goes on from here.\n",
               stuck ? "Once that is mended, the" : "The");
  }
  return counts["finished"] == table.rows.size();
}

}  // namespace chyle
