#include "import/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/errors.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "run/preview.hpp"

namespace chyle {

int import_command(const ImportOptions& options) {
  const ImportReport report = import_case(options);
  for (const std::string& warning : report.warnings) {
    fmt::print(stderr, "{}\n", warning);
  }
  fmt::print("{}\n", fmt::join(report.findings, "\n"));
  try {
    Console console;
    static_cast<void>(preview({.input = options.out}, console));
  } catch (const InputError& error) {
    fmt::print(stderr, "warning: the config needs a change before it can run. {}\n", error.what());
  }
  return 0;
}

}  // namespace chyle
