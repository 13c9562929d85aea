#pragma once

#include <chyle/model.hpp>
#include <chyle/oscillation.hpp>
#include <optional>

namespace CHYLE_SPACE {

/// What rounding alone may give to a quantity of the flow in this unit, or 0 for other units.
[[nodiscard]] double rounding_level(const Model& model, const std::string& unit);

/// The warning `few_samples`, if the mean or the amplitude that was `found` in the series `key`
/// depends on where its samples fall. The caller says which results that puts in doubt.
[[nodiscard]] std::optional<Warning> doubt_of_samples(const std::string& key,
                                                      std::span<const double> times,
                                                      std::span<const double> values,
                                                      const Oscillation& found);

}  // namespace CHYLE_SPACE
