#pragma once

#include "study/study.hpp"

namespace chyle {

/// The cases `row`, one for each row of a CSV file whose columns are keys, with their units in the
/// header. Throws an InputError.
[[nodiscard]] Factor read_study_rows(const std::filesystem::path& file);

}  // namespace chyle
