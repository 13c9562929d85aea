#pragma once

#include <chyle/value.hpp>
#include <memory>

#include "config/measured_table.hpp"
#include "config/syntax.hpp"

namespace chyle {

/// A formula or a relation that reads the time, as it was parsed.
struct TimeFormula {
  Syntax syntax;
  std::vector<std::string> variables;
  std::vector<double> constants;  ///< Of a relation: the names that follow its variables.
  std::shared_ptr<const MeasuredTables> tables;
  std::vector<double> table_sizes;  ///< What each table's values are divided by; empty for 1.
  Origin origin;
};

/// notation(), which also adds each formula of the time that it compiles to `noted`.
[[nodiscard]] std::unique_ptr<Notation> noting_notation(std::vector<TimeFormula>& noted);

}  // namespace chyle
