#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <chyle/characters.hpp>
#include <chyle/table.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <set>

namespace chyle {
namespace {

constexpr auto npos = std::string_view::npos;

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  const bool quoted = cell.size() > 1 && cell.front() == '"' && cell.back() == '"';
  return quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

/// NaN for a number that a double cannot hold, and nothing for other text.
std::optional<double> number_in(std::string_view cell) {
  cell.remove_prefix(cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0);
  double number = NAN;
  const auto [end, error] = std::from_chars(cell.begin(), cell.end(), number);
  return end == cell.end() && !cell.empty() ? std::optional(number) : std::nullopt;
}

/// A spreadsheet's "#N/A" or "5%" is a bad cell, and must not pass for the start of a comment.
std::string_view without_comment(std::string_view line) {
  const auto is_mark = [](char c) { return c == '#' || c == '%' || c == '!'; };
  const std::size_t at = std::find_if(line.begin(), line.end(), is_mark) - line.begin();
  if (at == line.size()) {
    return line;
  }
  const auto cell = line.substr(at, line.find_first_of(",;\t", at) - at);
  const bool percent = cell == "%" && at > 0 && line[at - 1] >= '0' && line[at - 1] <= '9';
  constexpr std::array errors{"#N/A",   "#DIV/0!", "#VALUE!", "#REF!", "#NUM!",
                              "#NAME?", "#NULL!",  "#SPILL!", "#CALC!"};
  const bool fills_cell = line[at] == '#' && at > 0 && (line[at - 1] == ',' || line[at - 1] == ';');
  const bool error = fills_cell || std::ranges::count(errors, cell) > 0;
  return percent || error ? line : line.substr(0, at);
}

/// A misspelt name in the header would pass for such a column left out.
bool is_optional(const TableFormat::Column& column) { return column.fallback.has_value(); }

struct SkippedRows {
  int count = 0;
  int first_line = 0;

  void add(int line) { first_line = ++count == 1 ? line : first_line; }
};

/// Takes a file's lines one by one.
class Reader {
public:
  Reader(Table& table, const std::string& name)
      : table_(table), columns_(table.format().columns), origin_{name}, row_(columns_.size()) {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      places_.push_back(column);
    }
  }

  void read(std::string_view line) {
    ++origin_.line;
    line = without_comment(line);
    if (std::any_of(line.begin(), line.end(), [](char c) { return (c & 0x80) != 0; })) {
      plain_ = without_typesetting(line);
      line = plain_;
    }
    // A spreadsheet pads short rows with separators, and may name its own in a first line.
    line = line.substr(0, line.find_last_not_of(" \t,;") + 1);
    if (line.empty() || (origin_.line == 1 && line.starts_with("sep="))) {
      return;
    }
    if (skips() && rows_ >= *count_) {
      past_count_.add(origin_.line);
      return;
    }
    split(line);
    const bool numeric = number_in(cells_[0]).has_value();
    if (table_.size() == 0 && !count_ && !has_header_ && cells_.size() == 1 && numeric) {
      read_count();
    } else if (table_.size() == 0 && !has_header_ && is_header()) {
      read_header();
    } else {
      read_row();
    }
  }

  /// The warning, if one is due.
  [[nodiscard]] std::string finish() const {
    if (!count_ && !has_header_ && table_.size() == 0) {
      throw InputError({origin_.file}, "the table is empty.");
    }
    std::vector<std::string> lines;
    if (count_ && *count_ != rows_) {
      lines.push_back(
          fmt::format("{}:{}: warning: the count is {}, but {} rows follow. The rows are used.",
                      origin_.file, count_line_, *count_, rows_));
    }
    for (const auto& [rows, reason] :
         {std::pair{past_count_, fmt::format("is past the count of {}", count_.value_or(0))},
          std::pair{repeats_, std::string("repeats the points of an earlier row")}}) {
      if (rows.count > 0) {
        lines.push_back(
            fmt::format("{}:{}: warning: this row {}, and is skipped, as IBAMR skips it{}.",
                        origin_.file, rows.first_line, reason,
                        rows.count > 1 ? fmt::format(" ({} such rows in all)", rows.count) : ""));
      }
    }
    return fmt::format("{}", fmt::join(lines, "\n"));
  }

private:
  [[noreturn]] void fail(const std::string& message) const { throw InputError(origin_, message); }

  /// The first line of several cells settles the separator. If commas and spaces could both part
  /// cells, a decimal comma would pass for two numbers.
  void split(std::string_view line) {
    if (separator_ == 0) {
      const auto inner = trimmed(line);
      const auto comma = inner.find(',');
      const auto before = trimmed(inner.substr(0, comma));
      const bool spaced = before.find_first_of(" \t") != npos &&
                          number_in(before.substr(0, before.find_first_of(" \t")));
      if (inner.find(';') != npos) {
        separator_ = ';';
      } else if (comma != npos && !spaced) {
        separator_ = ',';
      } else if (inner.find('\t') != npos && inner.find("\t\t") == npos &&
                 !number_in(inner.substr(0, inner.find_first_of(" \t")))) {
        separator_ = '\t';  // a spreadsheet's header: cells may be empty, or hold spaces
      } else if (inner.find_first_of(" \t") != npos) {
        separator_ = ' ';
      }
    }
    cells_.clear();
    const bool blanks = separator_ == ' ';
    const auto ends_cell = [&](char c) { return c == separator_ || (blanks && c == '\t'); };
    for (std::size_t start = 0; start < line.size();) {
      const std::size_t end =
          std::find_if(line.begin() + start, line.end(), ends_cell) - line.begin();
      if (end > start || !blanks) {
        cells_.push_back(unquoted(line.substr(start, end - start)));
      }
      if (cells_.size() > 1000) {
        fail("the row is past the limit of 1000 columns.");
      }
      start = end + 1;
    }
  }

  void read_count() {
    count_ = number_in(cells_[0]);
    count_line_ = origin_.line;
    if (!std::isfinite(*count_) || *count_ != std::floor(*count_)) {
      fail(fmt::format("a table starts with the count of its rows, but this is '{}'.",
                       excerpt(cells_[0])));
    }
  }

  [[nodiscard]] bool is_header() const {
    return std::none_of(cells_.begin(), cells_.end(), [](std::string_view cell) {
      return number_in(cell) || cell.find_first_of("+-.0123456789") == 0;
    });
  }

  void read_header() {
    has_header_ = true;
    std::vector<std::string> names;
    names.reserve(columns_.size());
    for (const auto& column : columns_) {
      names.push_back(column.name);
    }
    std::fill(places_.begin(), places_.end(), npos);
    std::size_t column = npos;
    for (const std::string_view cell : cells_) {
      const auto bracket = cell.find_first_of("([");
      if (bracket != 0) {  // else it is the last name's unit, after a space
        std::string name = lower_case(std::string(trimmed(cell.substr(0, bracket))));
        std::ranges::replace(name, ' ', '_');
        column = std::find(names.begin(), names.end(), name) - names.begin();
        if (column < names.size() && places_[column] != npos) {
          fail(fmt::format("the header has '{}' twice.", name));
        }
        if (column < names.size()) {
          places_[column] = width_;
        } else if (!table_.format().open_ended || std::ranges::any_of(columns_, is_optional)) {
          fail(
              fmt::format("'{}' is no column of this table, whose header is {}. A title or a "
                          "note needs # before it.",
                          excerpt(cell), fmt::join(names, ",")));
        }
        ++width_;
      }
      if (bracket != npos && column < names.size()) {
        check_unit(columns_[column], cell.substr(bracket));
      }
    }
    for (column = 0; column < columns_.size(); ++column) {
      if (places_[column] == npos && !columns_[column].fallback) {
        fail(fmt::format("the header has no column '{}'.", names[column]));
      }
    }
  }

  void check_unit(const TableFormat::Column& column, std::string_view bracketed) const {
    if (bracketed != "(" + column.unit + ")" && bracketed != "[" + column.unit + "]") {
      fail(fmt::format("tables are in SI units, so {} must be {}, but the header says {}.",
                       column.name, column.unit.empty() ? "a pure number" : "in " + column.unit,
                       excerpt(bracketed)));
    }
  }

  [[nodiscard]] std::string layout() const {
    std::string text;
    for (const auto& column : columns_) {
      text += column.fallback ? " [" + column.name + "]" : " " + column.name;
    }
    return text;
  }

  void read_row() {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      if (places_[column] < cells_.size() && !cells_[places_[column]].empty()) {
        row_[column] = value(columns_[column], cells_[places_[column]]);
      } else if (columns_[column].fallback) {
        row_[column] = *columns_[column].fallback;
      } else {
        fail(fmt::format("the row is short: it has no {}. A row holds{}.", columns_[column].name,
                         layout()));
      }
    }
    const std::size_t width = has_header_ ? width_ : columns_.size();
    if (cells_.size() > width && (has_header_ || !table_.format().open_ended)) {
      fail(fmt::format("the row has {} values, which is too many. A row holds{}.{}", cells_.size(),
                       layout(), separator_ == ',' ? " Write a decimal comma as a point." : ""));
    }
    ++rows_;
    if (skips() && is_repeat()) {
      repeats_.add(origin_.line);
    } else {
      table_.add_row(row_, origin_.line);
    }
  }

  [[nodiscard]] bool skips() const { return count_ && table_.format().skips_as_ibamr; }

  bool is_repeat() {
    const int indices = table_.index_columns();
    std::array<int, 3> points{};
    std::transform(row_.begin(), row_.begin() + indices, points.begin(),
                   [](double index) { return static_cast<int>(index); });
    if (indices == 2 && points[0] > points[1]) {
      std::swap(points[0], points[1]);
    }
    return indices > 0 && !seen_.insert(points).second;
  }

  [[nodiscard]] double value(const TableFormat::Column& column, std::string_view cell) const {
    const auto refuse = [&](const char* due, const char* advice = "") {
      fail(fmt::format("{} must be {}, but is '{}'.{}", column.name, due, excerpt(cell), advice));
    };
    const auto number = number_in(cell);
    if (!number) {
      refuse("a number", cell.find_first_of(",; \t") == npos
                             ? ""
                             : " Write a decimal comma as a point, and part all cells alike.");
    }
    if (!std::isfinite(*number)) {
      refuse("finite");
    }
    if (column.range == TableFormat::Range::index &&
        (*number != std::floor(*number) || std::abs(*number) > 2e9)) {
      refuse("a whole number, the index of a point");
    }
    if (column.range == TableFormat::Range::not_negative && *number < 0) {
      refuse("at least 0");
    }
    if (column.range == TableFormat::Range::positive && *number <= 0) {
      refuse("more than 0");
    }
    return *number;
  }

  Table& table_;
  const std::vector<TableFormat::Column>& columns_;
  Origin origin_;
  std::vector<double> row_;
  std::vector<std::size_t> places_;  ///< Each column's cell.
  std::vector<std::string_view> cells_;
  std::string plain_;
  char separator_ = 0;
  bool has_header_ = false;
  std::size_t width_ = 0;  ///< Of the header.
  std::optional<double> count_;
  int count_line_ = 0;
  int rows_ = 0;  ///< With the repeats.
  std::set<std::array<int, 3>> seen_;
  SkippedRows past_count_;
  SkippedRows repeats_;
};

}  // namespace

Table::Table(TableFormat format, std::string name)
    : format_(std::move(format)), name_(std::move(name)) {}

Table::Table(const std::filesystem::path& file, TableFormat format)
    : Table(std::move(format), file.string()) {
  const std::string text = read_text(file, most_megabytes);
  if (static_cast<std::size_t>(std::ranges::count(text, '\n')) > most_rows + 1) {  // and a header
    throw InputError({name_}, fmt::format("the table is past the limit of {} rows.", most_rows));
  }
  Reader reader(*this, name_);
  for (std::size_t start = 0; start < text.size();) {
    const auto end = std::min(text.find('\n', start), text.size());
    reader.read(std::string_view(text).substr(start, end - start));
    start = end + 1;
  }
  warning_ = reader.finish();
}

int Table::index_columns() const {
  return static_cast<int>(
      std::count_if(format_.columns.begin(), format_.columns.end(),
                    [](auto& column) { return column.range == TableFormat::Range::index; }));
}

void Table::add_row(const std::vector<double>& values, int line) {
  values_.insert(values_.end(), values.begin(), values.end());
  lines_.push_back(line);
}

void Table::count_from_zero(int first, int points) {
  const int columns = index_columns();
  for (int row = 0; row < size(); ++row) {
    for (int column = 0; column < columns; ++column) {
      double& index = (*this)(row, column);
      if (index < first || index >= first + points) {
        throw InputError(origin(row),
                         fmt::format("the index {} is out of range: the {} points are counted from "
                                     "{} to {}.",
                                     index, points, first, first + points - 1));
      }
      index -= first;
    }
  }
}

}  // namespace chyle
