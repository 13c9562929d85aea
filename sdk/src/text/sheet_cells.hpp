#pragma once

#include <chyle/errors.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The lines, cells and numbers of a Sheet's text.
namespace chyle::sheets {

struct Line {
  std::string_view text;
  int number;
};

using Cells = std::vector<std::string_view>;

/// How a line is a row of two or more numbers.
struct RowForm {
  char separator;     ///< A space stands for any blanks.
  std::size_t label;  ///< The cells before its first number.
  std::size_t width;  ///< All its cells.

  auto operator<=>(const RowForm&) const = default;
};

/// Those that hold more than separators. In `text`, spaces take the place of the line breaks within
/// quotes, of /* comments */, and of the brackets round a row such as OpenFOAM's (0 (1 0 0)).
[[nodiscard]] std::vector<Line> lines_of(std::string& text, const std::string& file);

/// Without their quotes, and without the empty ones with which a spreadsheet pads a row.
[[nodiscard]] Cells cells_of(std::string_view line, char separator);

/// The length of the #, %, ! or // that makes a comment of a text, or else 0.
[[nodiscard]] std::size_t comment_mark(std::string_view text);

/// Without a comment that follows at least `width` cells.
[[nodiscard]] std::string_view before_comment(std::string_view line, char separator,
                                              std::size_t width);

/// With a decimal point or comma. NaN for a number that a double cannot hold.
[[nodiscard]] std::optional<double> number_in_cell(std::string_view cell);

/// The seconds of "1:02:03" or of "2:03.5". "2:03" could be hours or minutes, and is not read.
[[nodiscard]] std::optional<double> clock_in_cell(std::string_view cell);

/// Either of those.
[[nodiscard]] std::optional<double> value_in_cell(std::string_view cell);

[[nodiscard]] std::optional<RowForm> form_of(std::string_view line);

}  // namespace chyle::sheets
