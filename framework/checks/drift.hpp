#pragma once

#include <chyle/diagnostic.hpp>
#include <optional>

namespace chyle {

/// A warning if a result for the last cycle, `last`, has not settled. `cycles` holds its value in
/// each cycle, and `key` is "diagnostic.quantity".
[[nodiscard]] std::optional<Warning> check_drift(const std::string& key, const Result& last,
                                                 const std::vector<double>& cycles,
                                                 double unit_size);

}  // namespace chyle
