#pragma once

#include <chyle/formula.hpp>
#include <memory>
#include <string>
#include <vector>

#include "config/dimensions.hpp"
#include "config/measured_table.hpp"

namespace chyle {

/// A formula that reads measured tables. A table gives its value in the formula's unit if that
/// measures the same thing, and in SI if not. An InputError goes on from the name of the key.
class TableFormula {
public:
  /// `unit` is the one that follows the formula.
  TableFormula(Syntax syntax, Unit unit, std::vector<std::string> variables,
               std::shared_ptr<const MeasuredTables> tables);

  [[nodiscard]] const Measure& measure() const { return measure_; }

  /// Of the unit in which the formula reads each table, in SI.
  [[nodiscard]] std::vector<double> table_sizes() const;

  /// Throws if the run would outlast a table, as far as that can be known before it. The formula
  /// throws for any other argument that a table does not cover, at `origin`.
  [[nodiscard]] Formula compiled(const Origin& origin) const;

private:
  [[nodiscard]] Unit unit_of(const MeasuredTable& table) const;
  void require_right_arguments() const;
  void require_long_enough() const;

  Syntax syntax_;
  Unit unit_;
  std::vector<std::string> variables_;
  std::shared_ptr<const MeasuredTables> tables_;
  std::size_t time_;  ///< The place of t among the variables.
  Measure measure_;
};

}  // namespace chyle
