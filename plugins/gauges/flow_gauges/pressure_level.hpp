#pragma once

#include <fmt/format.h>

#include "pressure_taps.hpp"

namespace chyle {

/// The results of the gauge `name` that come from some of its columns, such as "p_1" and
/// "p_1_mean".
inline std::vector<std::string> results_from(const std::string& name, const Results& results,
                                             const std::vector<std::string>& columns) {
  std::vector<std::string> found;
  for (const Result& result : results.all()) {
    for (const std::string& column : columns) {
      if (result.name == column || result.name.starts_with(column + "_")) {
        found.push_back(name + "." + result.name);
      }
    }
  }
  return found;
}

inline Warning doubt_of_seal(const Model& model, int seal, const Vector& place,
                             std::vector<std::string> doubts) {
  return {.code = "pressure_level",
          .what = fmt::format("The pressure is read at {}, within the rigid outline of {}. Nothing "
                              "sets its level there.",
                              model.grid.in_words(place), model.points.owner(seal)),
          .advice = "Read it outside. In a rigid container, use pressure_drop between two places.",
          .doubts = std::move(doubts)};
}

}  // namespace chyle
