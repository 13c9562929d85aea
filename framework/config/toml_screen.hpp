#pragma once

#include <chyle/errors.hpp>
#include <string>
#include <string_view>

namespace chyle {

/// Refuses what toml++ would misread, crash on or explain badly. Returns the text with typeset
/// spaces and minus signs made plain, outside strings and comments.
[[nodiscard]] std::string screen_toml(std::string_view text, const std::string& name);

[[nodiscard]] InputError nesting_error(const Origin& origin);

}  // namespace chyle
