#include "cli/console.hpp"

namespace chyle {

int resume_command(const RunOptions& options) {
  Console console;
  catch_interruptions();
  return console.conclude(resume_run(request_of(options), console), options);
}

}  // namespace chyle
