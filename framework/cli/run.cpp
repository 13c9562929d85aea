#include "cli/console.hpp"

namespace chyle {

int run_command(const RunOptions& options) {
  Console console;
  catch_interruptions();
  return console.conclude(Run(Run::From::config, request_of(options), console).complete(), options);
}

}  // namespace chyle
