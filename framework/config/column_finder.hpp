#pragma once

#include <chyle/sheet.hpp>
#include <chyle/value.hpp>
#include <optional>

namespace chyle {

/// Whether a text in a table's header is a unit, as it stands or but for its capitals.
[[nodiscard]] bool names_a_unit(const std::string& text);

/// Finds the two columns of a sheet that a table's settings ask for, and their units. It throws an
/// InputError where there is a choice.
class ColumnFinder {
public:
  ColumnFinder(const Sheet& sheet, const SettingsTree& table, std::string key);

  /// The argument's column and the values', from those two settings. Either may be empty.
  [[nodiscard]] std::array<std::size_t, 2> find(const std::string& against,
                                                const std::string& column) const;

  /// The name of a column's unit, from the header or else as the config has `stated` it.
  [[nodiscard]] std::string unit_name(std::size_t place, const std::string& stated,
                                      bool is_argument) const;

  [[nodiscard]] const Origin& origin_of(const std::string& setting) const;

private:
  using Places = std::vector<std::size_t>;

  [[nodiscard]] std::size_t named(const std::string& setting, const std::string& title,
                                  std::optional<std::size_t> taken) const;
  [[nodiscard]] Places left_beside(std::optional<std::size_t> taken) const;
  [[nodiscard]] std::size_t default_argument(std::optional<std::size_t> taken) const;
  [[nodiscard]] std::size_t only(const Places& left, const std::string& setting,
                                 std::optional<std::size_t> taken) const;
  [[nodiscard]] std::string spelt_unit(const Sheet::Column& column, const std::string& stated,
                                       bool is_argument) const;
  [[nodiscard]] std::vector<std::string> titles(std::optional<std::size_t> taken) const;

  const Sheet& sheet_;
  const SettingsTree& table_;
  std::string key_;
  Places filled_;
  bool by_units_;  ///< Whether the columns with units count before those without.
};

}  // namespace chyle
