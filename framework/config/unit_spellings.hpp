#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/annotation.hpp"
#include "config/config.hpp"
#include "config/template.hpp"

// The right spellings for a ${...} whose plain number is not what its units imply.
namespace chyle {

/// For "${...} unit", whose unit may be empty. `lone_will_do` allows a spelling with no unit.
[[nodiscard]] std::string term_spelling(const Evaluation& outcome, const std::string& unit,
                                        const std::vector<Parameter>& parameters,
                                        bool lone_will_do);

/// Nothing if the text is no formula, or its units agree. Empty text if they disagree, and no
/// spelling is found. `tables` are the names of the config's tables.
[[nodiscard]] std::optional<std::string> formula_spelling(const Template& parts,
                                                          const std::vector<Evaluation>& outcomes,
                                                          const std::vector<std::string>& tables);

}  // namespace chyle
