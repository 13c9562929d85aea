#include "import/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/commands.hpp"

namespace chyle {

int import_command(const ImportOptions& options) {
  const ImportReport report = import_case(options);
  for (const std::string& warning : report.warnings) {
    fmt::print(stderr, "{}\n", warning);
  }
  fmt::print("{}\n", fmt::join(report.findings, "\n"));
  return 0;
}

}  // namespace chyle
