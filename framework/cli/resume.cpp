#include "cli/console.hpp"

namespace chyle {

int resume_command(const RunOptions& options) {
  Console console;
  catch_interruptions();
  return console.conclude(Run(Run::From::folder, request_of(options), console).complete(), options);
}

}  // namespace chyle
