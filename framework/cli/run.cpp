#include "cli/console.hpp"

namespace chyle {

int run_command(const RunOptions& options, bool resume) {
  Console console;
  catch_interruptions();
  const auto from = resume ? Run::From::folder : Run::From::config;
  return console.conclude(Run(from, request_of(options), console).complete(), options);
}

}  // namespace chyle
