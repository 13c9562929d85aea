#pragma once

#include <optional>

#include "config/config.hpp"
#include "config/quantity.hpp"
#include "config/template.hpp"

/// What one entry of [parameters] says. Every fault is an InputError.
namespace chyle {

/// For a value whose ${...} are worked out.
[[nodiscard]] Quantity as_quantity(const std::string& name, const Value& value);

/// The value in the form "${expression} unit", if it has a ${...}.
[[nodiscard]] std::optional<Term> as_derived(const std::string& name, const Value& value);

[[nodiscard]] std::string with_unit(const std::string& number, const std::string& unit);

/// Whether an expression holds a unit or si(), and so can be read only by dimensions.
[[nodiscard]] bool states_units(const Syntax& syntax);

/// An override of a parameter of `table`, rewritten in the unit in which it was declared.
[[nodiscard]] Value in_declared_unit(const std::string& name, const SettingsTree& table,
                                     Value given);

/// Whether a parameter is a formula of t, which a setting takes whole.
[[nodiscard]] bool is_time_formula(const Value& value);

}  // namespace chyle
