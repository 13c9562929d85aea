#pragma once

#include <chyle/value.hpp>
#include <string>
#include <string_view>

namespace chyle {

/// A value as TOML, which reads back to the same bits. It also serves as the VALUE of an override.
[[nodiscard]] std::string toml_value(const Value& value);

/// The same for a value or a table, which is written inline.
[[nodiscard]] std::string toml_inline(const SettingsTree& node);

/// Text in quotes.
[[nodiscard]] std::string toml_string(std::string_view text);

/// One part of a key, in quotes if it needs them.
[[nodiscard]] std::string toml_key(std::string_view key);

/// A whole file. In each table, values come before tables; each kind keeps its order.
[[nodiscard]] std::string toml_document(const SettingsTree& tree);

}  // namespace chyle
