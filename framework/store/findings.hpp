#pragma once

#include <chyle/diagnostic.hpp>

namespace chyle {

/// A warning, with the config's reason for accepting it if it has one.
struct Finding : Warning {
  std::string reason;

  /// The whole message: what happened, when, what it puts in doubt, and what to do.
  [[nodiscard]] std::string text() const;

  [[nodiscard]] bool puts_in_doubt(const std::string& diagnostic, const std::string& result) const;
};

/// All that a run has to say so far.
struct Findings {
  std::vector<std::pair<std::string, Results>> results;  ///< By diagnostic.
  std::vector<Finding> warnings;
  std::vector<Finding> accepted;
};

}  // namespace chyle
