#include <chyle/sheet.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <optional>

#include "sheet_header.hpp"

namespace chyle {
namespace {

/// Whether "1,234" or "1.234" could be a whole number with its thousands marked.
bool could_be_thousands(std::string_view cell, char mark) {
  cell.remove_prefix(cell.starts_with('-') || cell.starts_with('+') ? 1 : 0);
  const auto at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0' &&
         cell.find_first_of("eE") == std::string::npos;
}

/// A table without a header is as wide as most rows, or as its first two.
sheets::Header bare_header(const sheets::Rows& rows, const std::string& file) {
  const auto width_of = [&](std::size_t row) {
    return row < rows.lines.size() ? rows.cells(rows.lines[row], rows.form.width).size() : 0;
  };
  const std::size_t width = std::max(rows.form.width, std::min(width_of(0), width_of(1)));
  sheets::Header header{{}, {file, rows.lines[0].number}};
  if (width > Sheet::most_columns) {
    throw InputError(header.origin, fmt::format("the table is past the limit of {} columns.",
                                                Sheet::most_columns));
  }
  for (std::size_t n = 0; n < width; ++n) {
    header.columns.push_back({"", fmt::format("column {}", n + 1), ""});
  }
  return header;
}

}  // namespace

struct Sheet::Contents {
  std::string text;
  sheets::Rows rows;
  sheets::Header header;

  [[nodiscard]] Origin origin(std::size_t row) const {
    return {header.origin.file, rows.lines[row].number};
  }

  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    const sheets::Cells cells = rows.cells(rows.lines[row], header.columns.size());
    return column < cells.size() ? cells[column] : "";
  }

  [[nodiscard]] double number(std::size_t row, std::size_t column,
                              const sheets::Cells& cells) const {
    const std::string_view cell = column < cells.size() ? cells[column] : "";
    const auto number =
        header.columns[column].clock ? sheets::value_in_cell(cell) : sheets::number_in_cell(cell);
    if (!number || !std::isfinite(*number)) {
      const bool clock = sheets::clock_in_cell(cell).has_value();
      throw InputError(origin(row),
                       fmt::format("{} must be a plain, finite number, but is {}. {}",
                                   excerpt(header.columns[column].name),
                                   cell.empty() ? "empty" : "'" + excerpt(cell) + "'",
                                   clock ? "A clock's times need a heading such as time (hh:mm:ss)."
                                         : "Mend the row, or put # before it to leave it out."));
    }
    // Between blanks, nothing shows which cell is missing.
    const char separator = rows.form.separator;
    const bool is_short = separator == ' ' && cells.size() < rows.form.width;
    if (cells.size() > header.columns.size() || is_short) {
      throw InputError(origin(row),
                       fmt::format("the row has {} cells, but the table has {} columns.{}",
                                   cells.size(), header.columns.size(),
                                   separator == ',' ? " Write a decimal comma as a point."
                                   : is_short       ? ""
                                                    : " A note after a row needs # before it."));
    }
    return *number;
  }

  /// Of the first `count` rows.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, std::size_t count) const {
    std::vector<double> values;
    values.reserve(count);
    const std::string name = excerpt(header.columns[column].name);
    std::optional<std::size_t> comma;
    std::optional<std::size_t> point;
    bool comma_is_decimal = false;
    bool any_comma = false;
    for (std::size_t row = 0; row < count; ++row) {
      const sheets::Cells cells = rows.cells(rows.lines[row], header.columns.size());
      values.push_back(number(row, column, cells));
      const auto has_comma = [](std::string_view cell) {
        return cell.find(',') != std::string::npos && std::ranges::none_of(cell, [](char c) {
                 return is_letter(c) && c != 'e' && c != 'E';
               });
      };
      if (has_comma(cells[column])) {
        comma = comma.value_or(row);
        comma_is_decimal |= !could_be_thousands(cells[column], ',');
      }
      any_comma = any_comma || std::ranges::any_of(cells, has_comma);
      point = cells[column].find('.') != std::string::npos ? point.value_or(row) : point;
    }
    if (comma && (point || !comma_is_decimal)) {
      throw InputError(origin(*comma),
                       fmt::format("the comma in {}, '{}', could mark decimals or thousands. Save "
                                   "the table with decimal points, and with thousands unmarked.",
                                   name, excerpt(cell(*comma, column))));
    }
    // Among decimal commas, a point marks thousands.
    if (point && rows.form.separator != ',' && any_comma &&
        could_be_thousands(cell(*point, column), '.')) {
      throw InputError(origin(*point),
                       fmt::format("the point in {}, '{}', could mark decimals or thousands. Save "
                                   "the table with thousands unmarked.",
                                   name, excerpt(cell(*point, column))));
    }
    return values;
  }
};

Sheet::Sheet(const std::filesystem::path& file, const KnowsUnit& knows_unit, bool needs_header)
    : contents_(std::make_unique<Contents>()) {
  const std::string name = file.string();
  contents_->text = without_typesetting(read_text(file, most_megabytes));
  auto rows = sheets::find_rows(sheets::lines_of(contents_->text, name), name);
  if (!rows) {
    throw InputError({name},
                     "the table has no row of two or more numbers, such as 0.5,12. Each row needs "
                     "both of its values, such as a time and a pressure, as plain numbers.");
  }
  auto header = sheets::read_labchart_header(*rows, name);
  header = header ? header : sheets::read_header(*rows, knows_unit, name);
  if (!header && needs_header) {
    throw InputError({name, rows->lines[0].number},
                     "the rows need a header above them, with each column's name and unit, as in "
                     "time (s),pressure (Pa). It must be parted as the rows are.");
  }
  contents_->header = header ? *header : bare_header(*rows, name);
  contents_->rows = std::move(*rows);
}

Sheet::~Sheet() = default;

const std::vector<Sheet::Column>& Sheet::columns() const { return contents_->header.columns; }
const Origin& Sheet::header() const { return contents_->header.origin; }
Origin Sheet::origin(std::size_t row) const { return contents_->origin(row); }
bool Sheet::has_sure_header() const { return contents_->header.sure; }

std::vector<std::string_view> Sheet::preamble() const {
  std::vector<std::string_view> lines;
  for (const sheets::Line& line : contents_->rows.above) {
    lines.push_back(line.text);
  }
  return lines;
}

std::vector<std::size_t> Sheet::find(const std::string& title) const {
  const std::string lower = lower_case(title);
  std::array<std::vector<std::size_t>, 3> found;  // from the closest match to the loosest
  for (std::size_t n = 0; n < columns().size(); ++n) {
    const Column& column = columns()[n];
    if (title == column.name || title == column.heading) {
      found[0].push_back(n);
    } else if (lower == lower_case(column.name) ||
               lower == lower_case(column.set_title + " " + column.name)) {
      found[1].push_back(n);
    } else if (title == std::to_string(n + 1)) {
      found[2].push_back(n);
    }
  }
  return !found[0].empty() ? found[0] : !found[1].empty() ? found[1] : found[2];
}

std::vector<std::size_t> Sheet::filled_columns() const {
  const sheets::Rows& rows = contents_->rows;
  std::size_t first = rows.form.label;
  std::size_t end = 0;
  for (std::size_t row = 0; row < rows.lines.size() && (first > 0 || end < columns().size());
       ++row) {
    const sheets::Cells cells = rows.cells(rows.lines[row], columns().size());
    const auto is_number = [](auto cell) { return sheets::number_in_cell(cell).has_value(); };
    first = std::min<std::size_t>(first, std::ranges::find_if(cells, is_number) - cells.begin());
    end = std::clamp(cells.size(), end, columns().size());
  }
  std::vector<std::size_t> filled;
  for (std::size_t n = 0; n < end; ++n) {
    if (n >= first || !columns()[n].unit.empty()) {
      filled.push_back(n);
    }
  }
  return filled;
}

std::vector<double> Sheet::numbers(std::size_t column) const {
  return contents_->numbers(column, contents_->rows.lines.size());
}

std::array<std::vector<double>, 2> Sheet::pairs(std::size_t first, std::size_t second) const {
  std::size_t count = contents_->rows.lines.size();
  while (count > 1 && contents_->cell(count - 1, first).empty() &&
         contents_->cell(count - 1, second).empty()) {
    --count;
  }
  return {contents_->numbers(first, count), contents_->numbers(second, count)};
}

}  // namespace chyle
