#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <chyle/text_table.hpp>
#include <cmath>

#include "sheet_cells.hpp"

namespace chyle {
namespace {

/// The one that makes the most cells.
char separator_of_header(std::string_view line) {
  return std::ranges::max({',', ';', '\t'}, {},
                          [&](char mark) { return sheets::cells_of(line, mark).size(); });
}

TextTable::Column column_headed(std::string_view heading) {
  const std::size_t open = heading.find_first_of("([");
  if (open == std::string_view::npos || heading.back() != (heading[open] == '(' ? ')' : ']')) {
    return {std::string(heading), ""};
  }
  return {std::string(trimmed(heading.substr(0, open))),
          std::string(trimmed(heading.substr(open + 1, heading.size() - open - 2)))};
}

}  // namespace

TextTable::TextTable(const std::filesystem::path& file, const std::vector<std::string>& headings)
    : TextTable(read_text(file, most_megabytes), file.string(), headings) {}

TextTable::TextTable(std::string text, std::string name, const std::vector<std::string>& headings)
    : header{std::move(name)} {
  text = without_typesetting(text);
  for (const auto& [line, number] : sheets::lines_of(text, header.file)) {
    if (sheets::comment_mark(line) > 0 || trimmed(line).starts_with("sep=")) {
      continue;
    }
    if (columns.empty()) {
      separator_ = separator_of_header(line);
      std::ranges::transform(sheets::cells_of(line, separator_), std::back_inserter(columns),
                             column_headed);
      const auto is_there = [&](const std::string& heading) {
        return std::ranges::any_of(
            columns, [&](const Column& column) { return lower_case(column.name) == heading; });
      };
      columns.resize(std::ranges::all_of(headings, is_there) ? columns.size() : 0);
      header.line = number;
      continue;
    }
    const sheets::Cells cells = sheets::cells_of(line, separator_);
    if (cells.size() > columns.size()) {
      throw InputError({header.file, number},
                       fmt::format("this row has {} cells, but the header has {}.{}", cells.size(),
                                   columns.size(),
                                   separator_ == ',' ? " Write a decimal comma as a point." : ""));
    }
    rows.push_back({{cells.begin(), cells.end()}, number});
    rows.back().cells.resize(columns.size());
  }
  if (columns.empty()) {
    throw InputError({header.file},
                     headings.empty() ? "the table is empty."
                                      : fmt::format("the table needs a header with the columns {}.",
                                                    fmt::join(headings, ", ")));
  }
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    if (!column->name.empty() &&
        std::ranges::count(columns.begin(), column, column->name, &Column::name) > 0) {
      throw InputError(header, fmt::format("two columns are named '{}'.", excerpt(column->name)));
    }
  }
  if (rows.empty()) {
    throw InputError(header, "the table has no rows under its header.");
  }
}

std::optional<double> TextTable::number(const Row& row, std::size_t column) const {
  const std::string& cell = row.cells[column];
  const std::optional<double> found = sheets::number_in_cell(cell);
  const std::size_t comma = cell.find(',');
  if (found && separator_ != ';' && comma != std::string::npos && comma + 4 == cell.size() &&
      std::abs(*found) >= 1) {
    throw InputError(
        origin(row),
        fmt::format(
            "in {} the comma could be decimal, or could mark thousands. Write it with a point.",
            excerpt(cell)));
  }
  return found && std::isfinite(*found) ? found : std::nullopt;
}

}  // namespace chyle
