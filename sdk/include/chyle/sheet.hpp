#pragma once

#include <chyle/errors.hpp>
#include <filesystem>
#include <functional>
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

  static constexpr std::size_t most_megabytes = 100;
  static constexpr std::size_t most_rows = 2'000'000;
  static constexpr std::size_t most_columns = 1000;

  /// Whether a text, such as the end of "time_s", is a unit.
  using KnowsUnit = std::function<bool(const std::string&)>;

  /// Unless it `needs_header`, bare rows are read too, and their columns have empty headings.
  Sheet(const std::filesystem::path& file, KnowsUnit knows_unit, bool needs_header = true);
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
  [[nodiscard]] bool is_unit(std::string_view text) const;
  [[nodiscard]] bool is_bad_row(std::string_view line) const;
  [[nodiscard]] Column column_of(std::string_view heading) const;
  /// False if there is none.
  bool read_header(const std::vector<Line>& above, std::size_t width);

  KnowsUnit knows_unit_;
  std::string text_;
  char separator_ = ',';  ///< A space stands for any blanks.
  Origin header_;
  std::vector<Column> columns_;
  std::vector<Line> rows_;
};

}  // namespace chyle
