#include <fmt/ranges.h>

#include "cli/console.hpp"
#include "run/preview.hpp"

namespace chyle {

int check_command(const RunOptions& options) {
  Console console;
  const Preview run = preview(request_of(options), console);
  const Grid& grid = run.grid;
  const std::size_t warnings = run.findings.warnings.size();

  fmt::print("{} {}.\n", options.input,
             warnings == 0
                 ? "is ready to run"
                 : fmt::format("would run, with {} warning{}", warnings, warnings == 1 ? "" : "s"));
  if (!grid.empty()) {
    fmt::print("  grid        {:.0f} cells{}\n",
               fmt::join(Vector(grid.in_cells(grid.size())), " x "),
               grid.axisymmetric   ? ", turned about the midline"
               : grid.copies() > 2 ? ", mirrored twice"
               : is_mirrored(grid) ? ", mirrored"
                                   : "");
    fmt::print("  points      {}\n", run.points);
  }
  if (run.elements > 0) {
    fmt::print("  network     {} elements\n", run.elements);
  }
  fmt::print("  components  {}\n", run.components);
  fmt::print("  time        {:g} s, in steps {}\n", run.end,
             std::isnan(run.step) ? "that adapt" : fmt::format("of {:g} s", run.step));
  fmt::print("  memory      about {:.0f} MB\n", run.memory / 1e6);
  fmt::print("  output      about {:.0f} MB\n", run.output / 1e6);
  for (const Finding& accepted : run.findings.accepted) {
    fmt::print("  accepted    {}: {}\n", accepted.code, accepted.reason);
  }
  return options.strict && warnings > 0 ? 1 : 0;
}

}  // namespace chyle
