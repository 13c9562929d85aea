#pragma once

#include <chyle/settings.hpp>
#include <functional>

/// Declared settings, in words for people.
namespace chyle {

/// What a value may be: "number in N/m, more than 0".
[[nodiscard]] std::string form_of(const Setting& setting);

/// "required", "optional" or "default 2".
[[nodiscard]] std::string default_of(const Setting& setting);

/// Visits the tables that the kernel reads itself, by name.
void for_each_kernel_table(const std::function<void(const std::string&, const Schema&)>& visit);

}  // namespace chyle
