#pragma once

#include <chyle/oscillation.hpp>
#include <filesystem>
#include <string>
#include <vector>

namespace chyle {

/// What one column of a diagnostic's CSV file does, in the column's unit.
struct SeriesCourse {
  std::string name, unit;
  double peak = 0;   ///< Its largest magnitude.
  Oscillation late;  ///< Over the second half of the run.

  /// Its late amplitude if it rises and falls, or passes through zero; and else 0.
  [[nodiscard]] double swing() const;
};

/// None if the diagnostic has no file, or a damaged one.
[[nodiscard]] std::vector<SeriesCourse> read_courses(const std::filesystem::path& run,
                                                     const std::string& diagnostic);

}  // namespace chyle
