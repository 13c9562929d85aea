#pragma once

#include <chyle/warning.hpp>
#include <optional>

namespace chyle {

/// A checkpoint's warnings, as a JSON list.
[[nodiscard]] std::string warnings_text(const std::vector<Warning>& warnings);

/// Nothing if the text is not such a list.
[[nodiscard]] std::optional<std::vector<Warning>> parse_warnings(const std::string& text);

}  // namespace chyle
