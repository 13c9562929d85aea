#pragma once

#include <array>
#include <optional>

#include "study/config_checker.hpp"
#include "study/listener.hpp"
#include "study/study.hpp"
#include "study/yardstick.hpp"

namespace chyle {

/// Which grids a convergence study has. Each has half the spacing of the one before it.
struct LevelRequest {
  int levels = 3;
  /// How many are coarser than the config's own. By default one, if the config allows that.
  std::optional<int> coarser;
};

/// One grid of a convergence study.
struct GridLevel {
  double factor = 1;                    ///< Its spacing over the config's own.
  Index cells{};                        ///< Of the whole box.
  double spacing = 0;                   ///< m, along x.
  std::vector<Assignment> assignments;  ///< What makes it of the config.

  /// Such as "96x32", or "step x2" with no grid.
  [[nodiscard]] std::string name() const;
};

/// A config on several grids, with its step and tolerances in keeping.
struct Refinement {
  std::vector<GridLevel> levels;       ///< Coarsest first.
  std::size_t own = 0;                 ///< Which of them is the config's.
  std::vector<StudyWarning> warnings;  ///< Of whatever does not follow the grid.
  Config config;                       ///< On its own grid.
  std::string title;                   ///< The config's; it may be empty.
  ModelScales scales;
};

/// Throws an InputError if the study's config cannot be wired on one of the grids.
[[nodiscard]] Refinement refine(const Study& study, const LevelRequest& request,
                                ConfigChecker& checker, StudyListener& listener);

}  // namespace chyle
