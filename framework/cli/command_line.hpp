#pragma once

namespace chyle {

/// All that the chyle command does, for the program and for the Python package's. It prints every
/// error, and returns the exit status.
[[nodiscard]] int run_command_line(int argc, const char* const* argv);

}  // namespace chyle
