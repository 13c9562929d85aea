#pragma once

#include <chyle/value.hpp>
#include <optional>
#include <string>
#include <vector>

#include "config/units.hpp"

namespace chyle {

/// One column of a CSV file against another, in SI units: a [table.NAME] of a config.
class MeasuredTable {
public:
  /// Throws an InputError, with the line of the config or of the file.
  MeasuredTable(std::string name, const SettingsTree& settings);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Unit& argument_unit() const { return argument_unit_; }
  [[nodiscard]] const std::string& argument_unit_name() const { return argument_name_; }
  [[nodiscard]] const Unit& unit() const { return unit_; }

  /// In the order of these units, which must measure what its columns do. Throws an InputError.
  [[nodiscard]] std::vector<std::array<double, 2>> rows(
      const std::array<std::string, 2>& units) const;

  /// Whether the argument lies within the rows, but for rounding. All do if it repeats or holds.
  [[nodiscard]] bool covers(double argument) const;

  /// Linear between the rows, and constant beyond them.
  [[nodiscard]] double operator()(double argument) const;

  /// The least and the greatest of its values from one argument to a later one.
  [[nodiscard]] std::pair<double, double> extremes(double from, double to) const;

  /// For an argument that it does not cover: sentences that name the nearest row, and advise.
  [[nodiscard]] std::string shortfall(double argument) const;

private:
  void repeat_every(double period);
  [[nodiscard]] std::string shown(double argument) const;

  std::string name_;
  std::string argument_name_;  ///< Of its unit, as the file has it.
  Unit argument_unit_;
  Unit unit_;
  std::vector<double> arguments_;  ///< Rising.
  std::vector<double> values_;
  bool repeats_ = false;
  bool holds_ = false;
  Origin first_row_;
  Origin last_row_;
};

/// All of a config's tables.
struct MeasuredTables {
  std::vector<MeasuredTable> list;
  std::vector<std::string> names;
  std::optional<double> end;  ///< s: that of the run, if the config gives it.

  /// From a config whose ${...} are worked out.
  explicit MeasuredTables(const SettingsTree& config);
};

}  // namespace chyle
