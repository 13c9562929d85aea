#pragma once

#include <string>
#include <vector>

namespace chyle {

/// What a unit in capitals, such as "ML/MIN", may stand for: one spelling, or two where the letter
/// case matters, as in "MM". None if it has a small letter, or if no such unit is usual.
[[nodiscard]] std::vector<std::string> readings_of_capitals(const std::string& unit);

}  // namespace chyle
