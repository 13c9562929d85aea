#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace chyle {

/// The process that holds the kernel: by default the program. The Python package sets its own.
struct Host {
  std::filesystem::path prefix;      ///< The top of the install, or of the build tree.
  std::vector<std::string> command;  ///< Starts another such process, before its subcommand.
};

[[nodiscard]] Host& host();

/// Whether an entry of a plugin path is a script, and not a folder of libraries.
[[nodiscard]] bool is_script(const std::filesystem::path& entry);

}  // namespace chyle
