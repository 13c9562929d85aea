#pragma once

#include <string>
#include <string_view>

namespace chyle {

/// How to mend a line that toml++ refused, with a space before it; empty if that is not known.
[[nodiscard]] std::string toml_advice(std::string_view text, int line);

}  // namespace chyle
