#pragma once

#include <string>
#include <vector>

namespace chyle {

/// A reason not to trust a run. Each pair of code and place is kept once, with its first words.
struct Warning {
  std::string code;    ///< Its kind, such as "leak". A config accepts a warning by this name.
  std::string place;   ///< What it is about, such as "valves[0]" or "force.muscle".
  std::string what;    ///< What happened and where, in whole sentences.
  std::string advice;  ///< What to do, likewise.
  /// The results in doubt: "pump.cmfr" for one, "pump" for a diagnostic's, and "*" for all.
  std::vector<std::string> doubts{"*"};
  double time = 0;  ///< s. State::warn() sets it.
};

}  // namespace chyle
