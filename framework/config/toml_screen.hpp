#pragma once

#include <chyle/errors.hpp>
#include <string>
#include <string_view>

namespace chyle {

/// Refuses what toml++ would misread, crash on or explain badly. Returns the text with typeset
/// spaces and minus signs made plain, outside strings and comments.
[[nodiscard]] std::string screen_toml(std::string_view text, const std::string& name);

/// How to mend a line that toml++ refused, with a space before it; empty if that is not known.
[[nodiscard]] std::string toml_advice(std::string_view text, int line);

[[nodiscard]] InputError nesting_error(const Origin& origin);

[[nodiscard]] bool starts_with_curly_quote(std::string_view text);

}  // namespace chyle
