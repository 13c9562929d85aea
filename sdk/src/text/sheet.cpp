#include <chyle/sheet.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <optional>

namespace chyle {
namespace {

using SheetCells = std::vector<std::string_view>;

/// Without their quotes, and without the empty ones with which a spreadsheet pads a row.
SheetCells cells_of(std::string_view line, char separator) {
  SheetCells cells;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size() && cells.size() <= Sheet::most_columns; ++at) {
    const char c = at < line.size() ? line[at] : separator;
    quoted = at < line.size() && quoted != (c == '"');
    if (!quoted && (c == separator || (separator == ' ' && c == '\t'))) {
      auto cell = trimmed(line.substr(start, at - start));
      if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"') {
        cell = trimmed(cell.substr(1, cell.size() - 2));
      }
      if (separator != ' ' || at > start) {
        cells.push_back(cell);
      }
      start = at + 1;
    }
  }
  while (!cells.empty() && cells.back().empty()) {
    cells.pop_back();
  }
  return cells;
}

/// A spreadsheet's "#N/A" or "#DIV/0!" is a bad cell, and starts no comment.
bool is_remark(std::string_view line) {
  const auto cell = line.substr(0, line.find_first_of(",; \t"));
  return line.starts_with('#') && cell != "#N/A" && !cell.ends_with('!') && !cell.ends_with('?');
}

/// With a decimal point or comma. NaN for a number that a double cannot hold.
std::optional<double> number_in_cell(std::string_view cell) {
  std::string digits(cell.substr(cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0));
  std::ranges::replace(digits, ',', '.');
  double number = NAN;
  const char* end = digits.data() + digits.size();
  return !digits.empty() && std::from_chars(digits.data(), end, number).ptr == end
             ? std::optional(number)
             : std::nullopt;
}

/// Whether "1,234" or "1.234" could be a whole number with its thousands marked.
bool could_be_thousands(std::string_view cell, char mark) {
  cell.remove_prefix(cell.starts_with('-') || cell.starts_with('+') ? 1 : 0);
  const auto at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0' &&
         cell.find_first_of("eE") == std::string::npos;
}

/// The separator that makes a row of numbers of a line, if any does.
std::optional<char> separator_of(std::string_view line) {
  for (const char separator : {';', '\t', ',', ' '}) {
    const SheetCells cells = cells_of(line, separator);
    const auto numbers =
        std::ranges::count_if(cells, [](auto cell) { return number_in_cell(cell).has_value(); });
    const bool all = static_cast<std::size_t>(numbers) == cells.size();
    if (numbers >= 2 && (separator != ' ' || all)) {
      return separator;
    }
  }
  return std::nullopt;
}

}  // namespace

bool Sheet::is_unit(std::string_view text) const {
  const bool named = !text.empty() && (!is_digit(text[0]) || text.starts_with("1/"));
  return text == "1" || (named && knows_unit_(std::string(text)));
}

/// Whether a line above the first good row is a row too, which must not pass for a title.
bool Sheet::is_bad_row(std::string_view line) const {
  const SheetCells cells = cells_of(line, separator_);
  const bool units =
      cells.size() > 1 && std::ranges::all_of(cells, [&](auto cell) { return is_unit(cell); });
  return !is_remark(line) && !units &&
         std::ranges::any_of(cells, [](auto cell) { return number_in_cell(cell).has_value(); });
}

/// "time (s)", "time [s]", "time / s", "time, s", "time in s" or "time_s".
Sheet::Column Sheet::column_of(std::string_view heading) const {
  Column column{std::string(heading), std::string(heading), ""};
  const auto part = [&](std::size_t end, std::string_view unit) {
    column.name = trimmed(heading.substr(0, end));
    column.unit = unit == "-" ? "1" : unit;
  };
  if (heading.ends_with(')') || heading.ends_with(']')) {
    int depth = 0;
    for (std::size_t at = heading.size(); at-- > 0;) {
      depth += int{heading[at] == ')' || heading[at] == ']'};
      depth -= int{heading[at] == '(' || heading[at] == '['};
      if (depth == 0) {
        part(at, trimmed(heading.substr(at + 1, heading.size() - at - 2)));
        return column;
      }
    }
  }
  for (const std::string_view mark : {", ", " in ", "/", "_"}) {
    const auto at = mark == "_" ? heading.rfind(mark) : heading.find(mark);
    if (at == std::string::npos) {
      continue;
    }
    const auto unit = trimmed(heading.substr(at + mark.size()));
    const auto name = heading.substr(0, at);
    // In "v_mm_s", "v mm/s" and "v_mm_per_s", the last part is not the whole unit; "p_in" is not
    // in inches.
    const auto cut = name.find_last_of(mark == "/" ? "_ " : "_");
    const bool partial = cut != std::string::npos &&
                         (name.substr(cut + 1) == "per" || is_unit(name.substr(cut + 1)));
    if (is_unit(unit) && !partial && unit != "in" && unit != "1") {
      part(at, unit);
      break;
    }
  }
  return column;
}

Sheet::Sheet(const std::filesystem::path& file, KnowsUnit knows_unit, bool needs_header)
    : knows_unit_(std::move(knows_unit)),
      text_(without_typesetting(read_text(file, most_megabytes))),
      header_{file.string()} {
  std::vector<Line> above = lines();
  const auto first = std::ranges::find_if(
      above, [](const Line& line) { return !is_remark(line.text) && separator_of(line.text); });
  if (first == above.end()) {
    throw InputError(
        header_,
        fmt::format("the table has no row of two or more numbers. It needs a header, as in "
                    "{}, and then rows of plain numbers, as in 0.5,12.",
                    needs_header ? "time (s),pressure (Pa)" : "x (mm),y (mm)"));
  }
  separator_ = separator_of(first->text).value_or(',');
  const std::size_t width = cells_of(first->text, separator_).size();
  auto start = first;
  while (start != above.begin() && is_bad_row((start - 1)->text)) {
    --start;
  }
  std::copy_if(start, above.end(), std::back_inserter(rows_),
               [](const Line& line) { return !is_remark(line.text); });
  header_.line = start->number;
  above.erase(start, above.end());
  if (read_header(above, width)) {
    return;
  }
  if (needs_header) {
    throw InputError(header_,
                     "the rows need a header above them, with each column's name and unit, as in "
                     "time (s),pressure (Pa). It must be parted as the rows are.");
  }
  for (std::size_t n = 0; n < width; ++n) {
    columns_.push_back({"", fmt::format("column {}", n + 1), ""});
  }
}

/// Those that hold more than separators.
std::vector<Sheet::Line> Sheet::lines() const {
  std::vector<Line> all;
  int number = 0;
  for (std::size_t start = 0; start < text_.size();) {
    const auto end = std::min(text_.find('\n', start), text_.size());
    const auto line = std::string_view(text_).substr(start, end - start);
    ++number;
    if (line.find_first_not_of(" \t,;\"\x1A") != std::string::npos) {
      all.push_back({line, number});
    }
    if (all.size() > most_rows) {
      throw InputError(header_, fmt::format("the table is past the limit of {} rows.", most_rows));
    }
    start = end + 1;
  }
  return all;
}

/// The header is the last line above the rows that has several cells. If those are all units, the
/// line before it has the names.
bool Sheet::read_header(const std::vector<Line>& above, std::size_t width) {
  std::vector<std::string> units;
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    const auto text = line->text.substr(line->text.starts_with('#') ? 1 : 0);
    std::vector<std::string> headings;
    for (const std::string_view cell : cells_of(text, separator_)) {
      const bool unit_apart = separator_ == ' ' && cell.find_first_of("([") == 0 &&
                              !headings.empty() &&
                              headings.back().find_first_of("([") == std::string::npos;
      (unit_apart ? headings.back() += " " : headings.emplace_back()) += cell;
    }
    if (std::max(headings.size(), width) > most_columns) {
      throw InputError(header_,
                       fmt::format("the table is past the limit of {} columns.", most_columns));
    }
    if (headings.size() < 2) {
      continue;
    }
    const auto unit_in = [&](const std::string& cell) {
      return cell.find_first_of("([") == 0 ? column_of(cell).unit : cell == "-" ? "1" : cell;
    };
    const auto is_unit_cell = [&](auto& cell) { return cell.empty() || is_unit(unit_in(cell)); };
    const bool names_above = line + 1 != above.rend() &&
                             cells_of((line + 1)->text, separator_).size() >= headings.size();
    if (units.empty() && names_above && std::ranges::all_of(headings, is_unit_cell)) {
      std::ranges::transform(headings, std::back_inserter(units), unit_in);
      continue;
    }
    header_.line = line->number;
    for (std::size_t n = 0; n < headings.size(); ++n) {
      Column& column = columns_.emplace_back(column_of(headings[n]));
      const std::string below = n < units.size() ? units[n] : "";
      if (!is_unit(column.unit)) {
        column.unit = below.empty() ? column.unit : below;
      } else if (!below.empty() && below != "1" && below != column.unit) {
        throw InputError(header_, fmt::format("the column '{}' has another unit below it, {}.",
                                              excerpt(column.heading), excerpt(below)));
      }
    }
    return true;
  }
  return false;
}

std::vector<double> Sheet::numbers(std::size_t column) const {
  std::vector<double> values;
  values.reserve(rows_.size());
  const std::string name = excerpt(columns_[column].name);
  std::optional<std::size_t> comma;
  std::optional<std::size_t> point;
  bool comma_is_decimal = false;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    const SheetCells cells = cells_of(rows_[row].text, separator_);
    if (cells.size() > columns_.size()) {
      throw InputError(origin(row),
                       fmt::format("the row has {} cells, but the header has {}.{}", cells.size(),
                                   columns_.size(),
                                   separator_ == ',' ? " Write a decimal comma as a point." : ""));
    }
    const std::string_view cell = column < cells.size() ? cells[column] : "";
    const auto number = number_in_cell(cell);
    if (!number || !std::isfinite(*number)) {
      throw InputError(
          origin(row),
          fmt::format("{} must be a plain, finite number, but is {}. Mend the row, or put # before "
                      "it to leave it out.",
                      name, cell.empty() ? "empty" : "'" + excerpt(cell) + "'"));
    }
    if (cell.find(',') != std::string::npos) {
      comma = comma.value_or(row);
      comma_is_decimal |= !could_be_thousands(cell, ',');
    }
    point = cell.find('.') != std::string::npos ? point.value_or(row) : point;
    values.push_back(*number);
  }
  if (comma && (point || !comma_is_decimal)) {
    throw InputError(origin(*comma),
                     fmt::format("the comma in {}, '{}', could mark decimals or thousands. Save "
                                 "the table with decimal points, and with thousands unmarked.",
                                 name, excerpt(cells_of(rows_[*comma].text, separator_)[column])));
  }
  // Among decimal commas, a point marks thousands.
  const auto has_comma = [](const Line& line) { return line.text.find(',') != std::string::npos; };
  if (point && separator_ != ',' && std::ranges::any_of(rows_, has_comma)) {
    const auto cell = cells_of(rows_[*point].text, separator_)[column];
    if (could_be_thousands(cell, '.')) {
      throw InputError(origin(*point),
                       fmt::format("the point in {}, '{}', could mark decimals or thousands. Save "
                                   "the table with thousands unmarked.",
                                   name, excerpt(cell)));
    }
  }
  return values;
}

}  // namespace chyle
