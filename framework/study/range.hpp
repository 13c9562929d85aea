#pragma once

#include <chyle/value.hpp>
#include <string>

namespace chyle {

/// Whether a table is meant as { from, to, step } or { from, to, count }.
[[nodiscard]] bool is_range(const SettingsTree& table);

/// Evenly spaced values, with both ends, in the unit of `from`.
class ValueRange {
public:
  /// Throws an InputError.
  ValueRange(const SettingsTree& table, const std::string& key);

  [[nodiscard]] std::size_t size() const { return last_ + 1; }
  [[nodiscard]] Value::List values() const;

private:
  Origin origin_;
  std::string unit_;
  double from_ = 0, to_ = 0;
  bool geometric_ = false;
  std::size_t last_ = 0;
};

}  // namespace chyle
