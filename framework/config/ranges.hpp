#pragma once

#include <vector>

#include "config/config.hpp"

namespace chyle {

/// A warning for each parameter that lies outside its entry of [ranges]. Throws an InputError for
/// an entry that makes no sense.
[[nodiscard]] std::vector<Warning> check_ranges(const SettingsTree& ranges,
                                                const std::vector<Parameter>& parameters);

}  // namespace chyle
