#pragma once

#include <string>
#include <vector>

namespace chyle {

/// The lines that a call of `function` may run, without their comments: its own, those of the
/// functions that it names, and so on. In MATLAB a file's first function is called, whatever its
/// name. Blocks under `if 0` or `if false` are left out.
[[nodiscard]] std::vector<std::string> called_code(const std::string& text,
                                                   const std::string& function, bool matlab);

}  // namespace chyle
