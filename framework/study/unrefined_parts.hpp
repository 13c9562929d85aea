#pragma once

#include "study/config_checker.hpp"

namespace chyle {

/// What of a wired model should change from grid to grid, or should not.
struct Traits {
  std::map<std::string, std::size_t> points;  ///< By structure.
  std::map<std::string, double> port_peaks;   ///< 1/m^2, by the source's key.
  InputFiles files;

  explicit Traits(const Experiment& experiment);
};

/// Warns of whatever does not follow the grid, from two of which `fine` has half the spacing.
[[nodiscard]] std::vector<StudyWarning> unrefined_parts(const Config& config, const Traits& coarse,
                                                        const Traits& fine,
                                                        const std::string& four_cells);

}  // namespace chyle
