#include "study/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/study_printer.hpp"
#include "config/toml_reader.hpp"
#include "study/slurm.hpp"

namespace chyle {
namespace {

std::size_t count_of(const ResultTable& table, const std::string& status) {
  return std::ranges::count(table.rows, status, &TableRow::status);
}

void print_files(const Sweep& sweep, const StudyFolder& folder) {
  std::vector<std::string> parts;
  for (const char* status : {"finished", "failed", "interrupted", "pending"}) {
    if (const std::size_t count = count_of(sweep.table(), status); count > 0) {
      parts.push_back(fmt::format("{} {}", count, status));
    }
  }
  fmt::print("{}: {}\nResults: {}\n", counted(sweep.table().rows.size(), "run"),
             fmt::join(parts, ", "), folder.results().string());
  if (!sweep.fits().empty()) {
    fmt::print("Fits:    {}\n", folder.fits().string());
  }
  fmt::print("Report:  {}\n", folder.report().string());
  std::fflush(stdout);
}

/// Each kind of warning has been printed once. This says how far each reaches.
void print_doubts(const Sweep& sweep) {
  std::map<std::string, std::size_t> runs;  // by code
  std::size_t warned = 0;
  for (const TableRow& row : sweep.table().rows) {
    const auto codes = row.warning_codes();
    warned += codes.empty() ? 0 : 1;
    for (const std::string& code : codes) {
      ++runs[code];
    }
  }
  std::vector<std::string> parts;
  parts.reserve(runs.size());
  for (const auto& [code, count] : runs) {
    parts.push_back(fmt::format("{} in {}", code, count));
  }
  if (warned > 0) {
    fmt::print(stderr, "{} of {} raised warnings: {}. The last column of results.csv says which.\n",
               warned, counted(sweep.table().rows.size(), "run"), fmt::join(parts, ", "));
  }
  for (const Fit& fit : sweep.fits()) {
    std::size_t doubtful = 0;
    for (const FitLine& line : fit.lines) {
      doubtful += line.points_in_doubt();
    }
    if (doubtful > 0) {
      fmt::print(stderr,
                 "The fit \"{}\" rests on {} in doubt. The rule {{ warning = \"any\" }} in its "
                 "leave_out drops such points.\n",
                 fit.request->title, counted(doubtful, "point"));
    }
  }
}

}  // namespace

bool names_study(const std::string& file) { return is_study(file); }

void refuse_study(const std::string& file) {
  if (is_study(file)) {
    throw InputError({file}, "this is a study, which 'chyle sweep' takes, and not a config.");
  }
}

int sweep_command(const SweepOptions& options) {
  StudyPrinter printer;
  ConfigChecker checker(options.plugin_paths, printer);
  Sweep sweep(read_study(options.input, options.overrides), checker, printer);
  const SweepRequest request = sweep_request(options, stem_of(sweep.study().file));
  sweep.run(request);

  const ResultTable& table = sweep.table();
  print_files(sweep, request.folder);
  print_doubts(sweep);
  const bool finished = print_unfinished(table, request.folder);
  if (!sweep.misfit().empty() && count_of(table, "finished") > 0 &&
      count_of(table, "interrupted") + count_of(table, "pending") == 0) {
    throw InputError(sweep.misfit() +
                     "\nOnce that is mended, the same command fits without running.");
  }
  if (finished && options.strict && sweep.warned()) {
    throw StrictStudy("--strict makes a warning a failure.");
  }
  return finished ? 0 : 1;
}

int check_study_command(const RunOptions& options) {
  StudyPrinter printer;
  ConfigChecker checker(options.plugin_paths, printer);
  const Sweep sweep(read_study(options.input, options.overrides), checker, printer);
  if (options.strict && sweep.warned()) {
    throw StrictStudy("--strict makes a warning a failure.");
  }
  const Plan& plan = sweep.plan();
  std::vector<std::string> varied;
  for (const Varied& one : plan.varied) {
    if (one.set_by.empty()) {
      varied.push_back(one.name);
    }
  }
  fmt::print("{} is a study, and is ready for 'chyle sweep'.\n", options.input);
  fmt::print("  config  {}\n", sweep.study().config.string());
  fmt::print("  runs    {}\n", plan.runs.size());
  fmt::print("  varies  {}\n",
             varied.empty() ? "nothing" : fmt::to_string(fmt::join(varied, ", ")));
  fmt::print("  fits    {}\n", sweep.study().fits.size());
  return 0;
}

int sweep_task_command(const std::string& folder, const std::string& job) {
  StudyPrinter printer;
  return SlurmJob::run_task({folder}, job, printer) ? 0 : 1;
}

}  // namespace chyle
