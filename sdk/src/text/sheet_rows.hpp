#pragma once

#include "sheet_cells.hpp"

namespace chyle::sheets {

/// The lines of a Sheet, sorted into its rows and what stands above them.
struct Rows {
  RowForm form{};  ///< That of most rows. A label of several words is one cell.
  std::vector<Line> above;
  std::vector<Line> lines;  ///< With any damaged ones, which are refused when they are read.

  /// Of a row in a table of `columns` columns.
  [[nodiscard]] Cells cells(const Line& line, std::size_t columns) const;
};

/// Nothing if no line has two numbers. Throws an InputError for a line that could as well be a row
/// as a note, and for a count that the rows do not bear out.
[[nodiscard]] std::optional<Rows> find_rows(std::vector<Line> lines, const std::string& file);

}  // namespace chyle::sheets
