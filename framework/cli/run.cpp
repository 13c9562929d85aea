#include "cli/console.hpp"

namespace chyle {

int run_command(const RunOptions& options) {
  Console console;
  catch_interruptions();
  return console.conclude(start_run(request_of(options), console), options);
}

}  // namespace chyle
