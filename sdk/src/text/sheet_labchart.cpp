#include <fmt/format.h>

#include <algorithm>
#include <chyle/text.hpp>
#include <cmath>
#include <map>

#include "sheet_header.hpp"

namespace chyle::sheets {
namespace {

/// The "V" of "10.000 V".
std::string unit_after_number(std::string_view quantity) {
  return std::string(trimmed(quantity.substr(std::min(quantity.find(' '), quantity.size()))));
}

/// The unit in which the first column rises by the interval; empty if there is none.
std::string unit_of_times(const Rows& rows, std::string_view interval) {
  static const std::map<std::string, double> seconds{{"ms", 1e-3}, {"s", 1}, {"min", 60}};
  const auto own = seconds.find(unit_after_number(interval));
  const auto length = number_in_cell(interval.substr(0, interval.find(' ')));
  const std::size_t steps = std::min<std::size_t>(rows.lines.size() - 1, 20);
  const auto time_at = [&](std::size_t row) {
    const Cells cells = rows.cells(rows.lines[row], 1);
    return cells.empty() ? NAN : value_in_cell(cells[0]).value_or(NAN);
  };
  const double step = (time_at(steps) - time_at(0)) / static_cast<double>(steps);
  for (const auto& [unit, size] : seconds) {
    if (length && own != seconds.end() &&
        std::abs(step * size / (*length * own->second) - 1) < 0.2) {
      return unit;
    }
  }
  return "";
}

}  // namespace

std::optional<Header> read_labchart_header(const Rows& rows, const std::string& file) {
  std::map<std::string_view, Cells> keys;
  Header header{{}, {file}, true};
  for (const Line& line : rows.above) {
    Cells cells = cells_of(line.text, rows.form.separator);
    if (cells.empty() || !cells[0].ends_with('=')) {
      keys.clear();  // a header of the usual kind follows the preamble
      continue;
    }
    header.origin.line =
        keys.empty() || cells[0] == "ChannelTitle=" ? line.number : header.origin.line;
    keys[cells[0]].assign(cells.begin() + 1, cells.end());
  }
  const std::size_t channels = std::max(keys["ChannelTitle="].size(), keys["Range="].size());
  if (channels == 0 || rows.form.separator == ' ') {
    return std::nullopt;
  }
  for (const Line& line : rows.lines) {
    if (line.text.starts_with("Interval=")) {
      throw InputError({file, line.number},
                       "a second block of LabChart's starts here. Export one block to a file.");
    }
  }
  if (rows.form.width != channels + 1) {
    throw InputError(header.origin,
                     fmt::format("LabChart names {} channels, and the rows have {} cells. Export "
                                 "them with the time, and without the date.",
                                 channels, rows.form.width));
  }
  const auto entry = [&](const char* key, std::size_t n) {
    return n < keys[key].size() ? keys[key][n] : std::string_view();
  };
  Sheet::Column& time = header.columns.emplace_back();
  time.heading = time.name = "time";
  time.unit = unit_of_times(rows, entry("Interval=", 0));
  time.clock = time.unit == "s";
  for (std::size_t n = 0; n < channels; ++n) {
    Sheet::Column& column = header.columns.emplace_back();
    const std::string_view title = entry("ChannelTitle=", n);
    column.heading = column.name =
        title.empty() ? fmt::format("Channel {}", n + 1) : std::string(title);
    // A channel that was not converted has "*" for its unit, and is in that of its range.
    const bool raw = !keys.contains("UnitName=") || entry("UnitName=", n) == "*";
    column.unit = raw ? unit_after_number(entry("Range=", n)) : std::string(entry("UnitName=", n));
  }
  return header;
}

}  // namespace chyle::sheets
