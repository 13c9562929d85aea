#include "sheet_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chyle/characters.hpp>
#include <chyle/sheet.hpp>
#include <chyle/text.hpp>
#include <cmath>

namespace chyle::sheets {
namespace {

constexpr auto nowhere = std::string_view::npos;

bool is_one_of(char c, std::string_view set) { return set.find(c) != nowhere; }

/// The place of a quote that starts a cell and is not closed on its line.
std::size_t open_quote(std::string_view line) {
  if (std::ranges::count(line, '"') % 2 == 0 || comment_mark(line) > 0) {
    return nowhere;
  }
  std::size_t open = nowhere;
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    quoted = quoted != (line[at] == '"');
    if (line[at] == '"' && quoted && (at == 0 || line[at - 1] != '"')) {
      open = at == 0 || is_one_of(line[at - 1], ",;\t ") ? at : nowhere;
    }
  }
  return open;
}

/// The place of the next quote that is not doubled, if it ends a cell.
std::size_t closing_quote(std::string_view text, std::size_t from) {
  std::size_t at = text.find('"', from);
  while (at != nowhere && text.substr(at).starts_with("\"\"")) {
    at = text.find('"', at + 2);
  }
  return at != nowhere && (at + 1 == text.size() || is_one_of(text[at + 1], ",;\t \n")) ? at
                                                                                        : nowhere;
}

/// Takes a text's lines one by one.
class LineReader {
public:
  LineReader(std::string& text, const std::string& file) : text_(text), origin_{file} {}

  [[nodiscard]] bool done() const { return start_ >= text_.size(); }

  Line next() {
    const int number = ++origin_.line;
    end_ = end_from(start_);
    blank_block_comment();
    while (join_quoted_lines()) {
    }
    blank_brackets();
    const Line read{line(), number};
    start_ = end_ + 1;
    return read;
  }

private:
  [[nodiscard]] std::size_t end_from(std::size_t at) const {
    return std::min(text_.find('\n', at), text_.size());
  }
  [[nodiscard]] std::string_view part(std::size_t from, std::size_t to) const {
    return std::string_view(text_).substr(from, to - from);
  }
  [[nodiscard]] std::string_view line() const { return part(start_, end_); }

  void blank(std::size_t from, std::size_t to, bool (*is_blanked)(char)) {
    std::replace_if(text_.data() + from, text_.data() + to, is_blanked, ' ');
  }

  void blank_block_comment() {
    if (trimmed(line()).starts_with("/*")) {
      const std::size_t close = text_.find("*/", start_);
      if (close == nowhere) {
        throw InputError(origin_, "this comment is never closed by */.");
      }
      blank(start_, close + 2, [](char c) { return c != '\n'; });
    }
  }

  /// A stray quote must not swallow the rows below it.
  bool join_quoted_lines() {
    const std::size_t from = std::max(start_, joined_);
    const std::size_t open = open_quote(part(from, end_));
    const std::size_t close = open == nowhere ? nowhere : closing_quote(text_, end_);
    if (close == nowhere) {
      return false;
    }
    int line = origin_.line;
    for (std::size_t at = end_ + 1; at <= close; at = end_from(at) + 1) {
      ++line;
      const auto form = form_of(part(at, std::min(end_from(at), close)));
      if (form && form->label == 0) {
        if (trimmed(part(from + open + 1, end_)).empty()) {
          return false;  // a ditto mark
        }
        throw InputError(origin_, fmt::format("a quote opens here, and line {} could be a row or a "
                                              "part of the quoted note. Put the note on one line.",
                                              line));
      }
    }
    origin_.line = line;
    blank(end_, close, [](char c) { return c == '\n'; });
    joined_ = close + 1;
    end_ = end_from(close);
    return true;
  }

  void blank_brackets() {
    const std::string_view row = trimmed(line().substr(0, line().find("//")));
    if (row.empty() || !is_one_of(row[0], "()")) {
      return;
    }
    const auto is_bracket = [](char c) { return is_one_of(c, "();"); };
    std::string bare(row);
    std::ranges::replace_if(bare, is_bracket, ' ');
    const auto first = trimmed(row.substr(0, row.find(')')));
    const bool several = first.find_first_of(" \t,", first.find_first_not_of("( \t")) != nowhere;
    const auto form = form_of(bare);
    if (trimmed(bare).empty() || (several && form && form->label == 0)) {
      const std::size_t from = row.data() - text_.data();
      blank(from, from + row.size(), is_bracket);
    }
  }

  std::string& text_;
  Origin origin_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  std::size_t joined_ = 0;  ///< Past the last quote that closed a line break.
};

std::optional<RowForm> form_by(std::string_view line, char separator) {
  if (separator != ' ' && line.find(separator) == nowhere) {
    return std::nullopt;
  }
  const Cells cells = cells_of(line, separator);
  const auto is_value = [&](std::string_view cell) {
    return value_in_cell(cell) && !cell.starts_with(',') && !cell.ends_with(',');
  };
  const auto numbers = static_cast<std::size_t>(std::ranges::count_if(cells, is_value));
  const std::size_t label = std::ranges::find_if(cells, is_value) - cells.begin();
  return numbers >= 2 && (separator != ' ' || label + numbers == cells.size())
             ? std::optional(RowForm{separator, label, cells.size()})
             : std::nullopt;
}

}  // namespace

std::vector<Line> lines_of(std::string& text, const std::string& file) {
  std::vector<Line> all;
  for (LineReader reader(text, file); !reader.done();) {
    const Line line = reader.next();
    if (line.text.find_first_not_of(" \t,;\"\x1A") != nowhere) {
      all.push_back(line);
    }
    if (all.size() > Sheet::most_rows) {
      throw InputError({file},
                       fmt::format("the table is past the limit of {} rows.", Sheet::most_rows));
    }
  }
  return all;
}

Cells cells_of(std::string_view line, char separator) {
  Cells cells;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size() && cells.size() <= Sheet::most_columns; ++at) {
    const char c = at < line.size() ? line[at] : separator;
    quoted = at < line.size() && quoted != (c == '"');
    if (!quoted && (c == separator || (separator == ' ' && c == '\t'))) {
      auto cell = trimmed(line.substr(start, at - start));
      if (cell.size() > 1 && is_one_of(cell.front(), "\"'") && cell.back() == cell.front()) {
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
std::size_t comment_mark(std::string_view text) {
  const std::size_t indent = std::min(text.find_first_not_of(' '), text.size());
  text.remove_prefix(indent);
  if (text.starts_with('#')) {
    const auto cell = text.substr(0, text.find_first_of(",; \t"));
    return cell == "#N/A" || cell.ends_with('!') || cell.ends_with('?') ? 0 : indent + 1;
  }
  if (text.starts_with("//")) {
    return indent + 2;
  }
  const bool cell_alone = text.size() > 1 && is_one_of(text[1], ",;\t");
  return (text.starts_with('%') || text.starts_with('!')) && !cell_alone ? indent + 1 : 0;
}

std::string_view before_comment(std::string_view line, char separator, std::size_t width) {
  constexpr std::string_view marks = "#%!/";
  int tries = 0;
  for (std::size_t at = line.find_first_of(marks, 1); at != nowhere && ++tries < 100;
       at = line.find_first_of(marks, at + 1)) {
    const auto rest = line.substr(at);
    // In "12 %" the mark is a unit.
    const bool percent = rest[0] == '%' && std::ranges::none_of(rest, is_letter);
    if ((line[at - 1] == separator || is_one_of(line[at - 1], " \t")) && comment_mark(rest) > 0 &&
        !percent && cells_of(line.substr(0, at), separator).size() >= width) {
      return line.substr(0, at);
    }
  }
  return line;
}

std::optional<double> number_in_cell(std::string_view cell) {
  std::string digits(cell.substr(cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0));
  std::ranges::replace(digits, ',', '.');
  // Fortran writes 1.5D-03.
  if (const auto d = digits.find_first_of("dD");
      d != nowhere && d + 1 < digits.size() && is_one_of(digits[d + 1], "+-")) {
    digits[d] = 'e';
  }
  double number = NAN;
  const char* end = digits.data() + digits.size();
  return !digits.empty() && std::from_chars(digits.data(), end, number).ptr == end
             ? std::optional(number)
             : std::nullopt;
}

std::optional<double> clock_in_cell(std::string_view cell) {
  const auto colons = std::ranges::count(cell, ':');
  if (colons == 0 || colons > 2 || cell.find_first_not_of("0123456789:.") != nowhere ||
      (colons == 1 && cell.find('.') == nowhere) || cell.find('.') < cell.rfind(':')) {
    return std::nullopt;
  }
  double seconds = 0;
  for (std::size_t start = 0; start <= cell.size();) {
    const std::size_t end = std::min(cell.find(':', start), cell.size());
    const auto part = number_in_cell(cell.substr(start, end - start));
    if (!part || (start > 0 && *part >= 60)) {
      return std::nullopt;
    }
    seconds = 60 * seconds + *part;
    start = end + 1;
  }
  return seconds;
}

std::optional<double> value_in_cell(std::string_view cell) {
  const auto number = number_in_cell(cell);
  return number ? number : clock_in_cell(cell);
}

std::optional<RowForm> form_of(std::string_view line) {
  if (comment_mark(line) > 0) {
    return std::nullopt;
  }
  const auto by = [&](char separator) {
    const auto form = form_by(before_comment(line, separator, 2), separator);
    return form ? form : form_by(line, separator);
  };
  for (const char separator : {';', '\t'}) {
    if (const auto form = by(separator)) {
      return form;
    }
  }
  // In "0,5 1,5" the commas are decimal.
  const auto spaced = by(' ');
  const auto commas = spaced && spaced->label == 0 ? std::nullopt : by(',');
  const bool decimal = spaced && commas && commas->label >= spaced->label;
  return commas && !decimal ? commas : spaced;
}

}  // namespace chyle::sheets
