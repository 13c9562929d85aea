#pragma once

#include <chyle/errors.hpp>
#include <filesystem>
#include <optional>

namespace chyle {

/// Rows of words and numbers under a header, as a spreadsheet saves them: parted by commas,
/// semicolons or tabs, with comments, titles and empty rows passed over. For numbers alone, see
/// Sheet. Every fault is an InputError with the file and the line.
class TextTable {
public:
  static constexpr std::size_t most_megabytes = 100;

  struct Column {
    std::string name;
    std::string unit;  ///< From a heading such as "length (mm)" or "length [mm]"; else empty.
  };

  struct Row {
    std::vector<std::string> cells;  ///< One for each column.
    int line;
  };

  /// The header is the first line that has all of `headings`, in any letter case.
  explicit TextTable(const std::filesystem::path& file,
                     const std::vector<std::string>& headings = {});
  /// From decoded text. `name` stands for the file in messages.
  TextTable(std::string text, std::string name, const std::vector<std::string>& headings);

  /// With a decimal point or comma. None if the cell holds anything else.
  [[nodiscard]] std::optional<double> number(const Row& row, std::size_t column) const;
  [[nodiscard]] Origin origin(const Row& row) const { return {header.file, row.line}; }

  Origin header;
  std::vector<Column> columns;
  std::vector<Row> rows;

private:
  char separator_ = ',';
};

}  // namespace chyle
