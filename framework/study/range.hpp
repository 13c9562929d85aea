#pragma once

#include <chyle/value.hpp>
#include <string>

namespace chyle {

/// Whether a table is meant as { from, to, step } or { from, to, count }.
[[nodiscard]] bool is_range(const SettingsTree& table);

/// Its values, with both ends, in the unit of `from`. Throws an InputError.
[[nodiscard]] Value::List expand_range(const SettingsTree& table, const std::string& key);

}  // namespace chyle
