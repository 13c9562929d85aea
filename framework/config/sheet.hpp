#pragma once

#include <chyle/errors.hpp>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// Columns of numbers under a header, as a spreadsheet or an instrument saves them. Every fault is
/// an InputError with the file and the line.
class Sheet {
public:
  struct Column {
    std::string heading;  ///< As it was written.
    std::string name;
    std::string unit;  ///< Empty if the header gives none; "1" for a pure number.
  };

  explicit Sheet(const std::filesystem::path& file);
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] const Origin& header() const { return header_; }
  [[nodiscard]] Origin origin(std::size_t row) const { return {header_.file, rows_[row].number}; }

  /// A column's finite numbers, one for each row. Other columns may hold anything.
  [[nodiscard]] std::vector<double> numbers(std::size_t column) const;

private:
  struct Line {
    std::string_view text;
    int number;
  };

  [[nodiscard]] std::vector<Line> lines() const;
  void read_header(const std::vector<Line>& above, std::size_t width);

  std::string text_;
  char separator_ = ',';  ///< A space stands for any blanks.
  Origin header_;
  std::vector<Column> columns_;
  std::vector<Line> rows_;
};

}  // namespace chyle
