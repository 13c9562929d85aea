#pragma once

#include <chyle/plugin.hpp>

namespace chyle {

/// Each of our plugins that has types for flat boxes alone defines this, in its flat/types.cpp.
[[gnu::visibility("hidden")]] void add_flat_types(Registry& registry);

}  // namespace chyle
