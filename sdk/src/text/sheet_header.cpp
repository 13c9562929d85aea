#include "sheet_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>

namespace chyle::sheets {
namespace {

using Headings = std::vector<std::string>;

/// PhysioNet's "hh:mm:ss.mmm".
bool is_clock_unit(std::string_view unit) {
  return lower_case(std::string(unit)).find("mm:ss") != std::string::npos;
}

bool has_bracket(std::string_view text) { return text.find_first_of("([") != std::string::npos; }

/// Joins each unit in brackets to the word before it. If that leaves too many headings, all the
/// words up to a unit are one, as in "Time (s)  Inlet pressure (Pa)".
Headings spaced_headings(const Cells& words, std::size_t width) {
  Headings headings;
  Headings phrases;
  for (const std::string_view word : words) {
    const bool unit =
        word.find_first_of("([") == 0 && !headings.empty() && !has_bracket(headings.back());
    (unit ? headings.back() += " " : headings.emplace_back()) += word;
    const bool ended =
        phrases.empty() || phrases.back().ends_with(')') || phrases.back().ends_with(']');
    (ended ? phrases.emplace_back() : phrases.back() += " ") += word;
  }
  const bool fit = headings.size() > width && phrases.size() == width &&
                   std::ranges::all_of(phrases, has_bracket);
  return fit ? phrases : headings;
}

class HeaderReader {
public:
  using Column = Sheet::Column;

  HeaderReader(const Rows& rows, const Sheet::KnowsUnit& knows_unit, const std::string& file)
      : rows_(rows), knows_unit_(knows_unit), file_(file) {}

  /// The last line above the rows that is surely a header, or else the last that could be one.
  [[nodiscard]] std::optional<Header> read() const {
    constexpr std::size_t most_notes = 1000;
    std::optional<Header> doubtful;
    for (std::size_t n = rows_.above.size(); n-- > 0 && n + most_notes > rows_.above.size();) {
      std::optional<Header> header = read_at(n);
      if (header && header->sure) {
        return header;
      }
      doubtful = doubtful ? doubtful : header;
    }
    return doubtful;
  }

private:
  [[nodiscard]] bool is_unit(std::string_view text) const {
    const bool named = !text.empty() && (!is_digit(text[0]) || text.starts_with("1/"));
    return text == "1" || (named && knows_unit_(std::string(text)));
  }

  /// "time (s)", "time [s]", "time / s", "time, s", "time in s" or "time_s".
  [[nodiscard]] Column column_of(std::string_view heading) const {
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

  [[nodiscard]] bool is_spaced(std::size_t n) const {
    const char separator = rows_.form.separator;
    return separator == ' ' ||
           (separator == '\t' && rows_.above[n].text.find('\t') == std::string::npos);
  }

  [[nodiscard]] Headings headings_at(std::size_t n) const {
    std::string_view text = rows_.above[n].text;
    const char separator = is_spaced(n) ? ' ' : rows_.form.separator;
    const Cells whole = cells_of(text, separator);
    const bool percent = whole.size() == rows_.form.width && whole[0] == "%";
    text.remove_prefix(percent ? 0 : comment_mark(text));
    const Cells cells = cells_of(text, separator);
    if (std::max(cells.size(), rows_.form.width) > Sheet::most_columns) {
      throw InputError(
          {file_, rows_.above[n].number},
          fmt::format("the table is past the limit of {} columns.", Sheet::most_columns));
    }
    return separator == ' ' ? spaced_headings(cells, rows_.form.width)
                            : Headings(cells.begin(), cells.end());
  }

  /// Empty unless line `n` is a row of units, under a row of names.
  [[nodiscard]] Headings units_at(std::size_t n) const {
    Headings units = headings_at(n);
    if (n == 0 || units.size() < 2 ||
        cells_of(rows_.above[n - 1].text, rows_.form.separator).size() < units.size()) {
      return {};
    }
    for (std::string& cell : units) {
      cell = cell.find_first_of("([") == 0 ? column_of(cell).unit : cell == "-" ? "1" : cell;
    }
    const auto is_known = [&](const std::string& cell) { return cell.empty() || is_unit(cell); };
    // After a unit of time, some may be an instrument's own, such as "NU".
    const bool timed = is_clock_unit(units[0]) ||
                       (std::ranges::count(std::array{"s", "sec", "seconds", "ms"}, units[0]) > 0 &&
                        std::ranges::count_if(units, is_known) > 1);
    return timed || std::ranges::all_of(units, is_known) ? units : Headings{};
  }

  void add_units(Header& header, const Headings& units) const {
    for (std::size_t k = 0; k < header.columns.size(); ++k) {
      Column& column = header.columns[k];
      const std::string below = k < units.size() ? units[k] : "";
      if (!is_unit(column.unit)) {
        column.unit = below.empty() ? column.unit : below;
      } else if (!below.empty() && below != "1" && below != column.unit) {
        throw InputError(header.origin,
                         fmt::format("the column '{}' has another unit below it, {}.",
                                     excerpt(column.heading), excerpt(below)));
      }
      if (is_clock_unit(column.unit)) {
        column.clock = true;
        column.unit = "s";
      }
    }
  }

  /// WebPlotDigitizer writes X,Y for each set of points, and their titles on the line above.
  void add_sets(std::vector<Column>& columns, std::size_t n) const {
    const std::string first = columns[0].heading;
    if (first.empty() || columns[1].heading == first) {
      return;
    }
    const bool titled = n > 0 && !is_spaced(n) &&
                        (std::ranges::count(columns, first, &Column::heading) > 1 ||
                         (first == "X" && columns[1].heading == "Y"));
    const Headings titles = titled ? headings_at(n - 1) : Headings{};
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const bool starts = columns[k].heading == first;
      columns[k].set = k == 0 ? 0 : columns[k - 1].set + (starts ? 1 : 0);
      columns[k].set_title = !starts             ? columns[k - 1].set_title
                             : k < titles.size() ? titles[k]
                                                 : "";
    }
  }

  [[nodiscard]] std::optional<Header> read_at(std::size_t n) const {
    const Headings units = units_at(n);
    n -= units.empty() ? 0 : 1;
    Headings headings = headings_at(n);
    if (headings.size() < 2) {
      return std::nullopt;
    }
    if (rows_.form.label == 1 && headings.size() + 1 == rows_.form.width && units.empty() &&
        !headings[0].empty()) {
      headings.emplace(headings.begin());  // the labels have no heading
    }
    Header header{{}, {file_, rows_.above[n].number}};
    for (const std::string& heading : headings) {
      header.columns.push_back(column_of(heading));
    }
    add_units(header, units);
    add_sets(header.columns, n);
    const auto has = [&](const char* name) {
      return std::ranges::any_of(header.columns,
                                 [&](auto& column) { return lower_case(column.name) == name; });
    };
    const auto with_units =
        std::ranges::count_if(header.columns, [&](auto& column) { return is_unit(column.unit); });
    const bool fits = headings.size() == rows_.form.width;
    // Words that are parted by spaces alone are as often a title.
    const bool prose = is_spaced(n) || comment_mark(rows_.above[n].text) > 0;
    const bool placed = has("x") && has("y") && headings.size() <= rows_.form.width + 1;
    header.sure = !prose || ((with_units > 1 || placed) && (fits || rows_.form.separator != '\t'));
    const bool named =
        std::ranges::none_of(headings, [](auto& cell) { return number_in_cell(cell).has_value(); });
    return header.sure || (fits && (named || with_units > 0)) ? std::optional(header)
                                                              : std::nullopt;
  }

  const Rows& rows_;
  const Sheet::KnowsUnit& knows_unit_;
  const std::string& file_;
};

}  // namespace

std::optional<Header> read_header(const Rows& rows, const Sheet::KnowsUnit& knows_unit,
                                  const std::string& file) {
  return HeaderReader(rows, knows_unit, file).read();
}

}  // namespace chyle::sheets
