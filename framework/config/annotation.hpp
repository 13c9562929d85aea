#pragma once

#include <memory>
#include <optional>
#include <string>

#include "config/dimensions.hpp"

namespace chyle {

struct MeasuredTables;

/// One ${...}, worked out in both of the readings that Measure describes.
struct Evaluation {
  std::string text;
  Syntax syntax;
  Measure measure;
  double plain = 0;
  double si = 0;              ///< It means nothing if the measure has a fault.
  bool states_units = false;  ///< With a unit or si() in it, `plain` is `si` too.
};

/// What a Value carries from the config to the Notation that reads it.
struct Annotation {
  /// For one ${...} with a dimension. The value's data are its plain number.
  std::optional<Evaluation> outcome;
  /// For text that may be a formula: the measured tables of its config.
  std::shared_ptr<const MeasuredTables> tables;
};

}  // namespace chyle
