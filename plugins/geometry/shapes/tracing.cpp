#include "tracing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/characters.hpp>
#include <chyle/sheet.hpp>
#include <chyle/text.hpp>

#include "placed.hpp"

namespace chyle {
namespace {

using Columns = std::array<std::size_t, 2>;

[[noreturn]] void ask_for_columns(const Sheet& sheet, const std::string& complaint) {
  std::vector<std::string> names;
  for (const Sheet::Column& column : sheet.columns()) {
    names.push_back(excerpt(column.name));
  }
  throw InputError(
      sheet.header(),
      fmt::format(R"({} Name the two with columns = ["X", "Y"], or count them from 1, as )"
                  R"(in ["2", "3"]. It has: {}.)",
                  complaint, fmt::join(names, ", ")));
}

/// How surely a heading means the coordinate: "X" beats ImageJ's "XM", and "Position X".
int likeness(const std::string& heading, char axis) {
  std::string name = lower_case(heading);
  if (name == std::string(1, axis)) {
    return 2;
  }
  std::ranges::replace_if(
      name, [](char c) { return !is_letter(c); }, ' ');
  const std::array<std::string, 5> forms{" # ", " #m ", " #coord", " #pos", " pos# "};
  return std::ranges::any_of(forms,
                             [&](std::string form) {
                               std::ranges::replace(form, '#', axis);
                               return (" " + name + " ").find(form) != std::string::npos;
                             })
             ? 1
             : 0;
}

/// Beside x and y, bare rows may have a count before them, and a z that never changes after them.
Columns of_bare_rows(const Sheet& sheet) {
  std::size_t first = 0;
  std::size_t end = sheet.columns().size();
  if (end > 2) {
    const std::vector<double> count = sheet.numbers(0);
    first = std::ranges::adjacent_find(count, [](double a, double b) { return b != a + 1; }) ==
                    count.end()
                ? 1
                : 0;
    const std::vector<double> last = sheet.numbers(end - 1);
    const bool level = std::ranges::min(last) == std::ranges::max(last);
    // With three columns, a count and a level one could as well be the x and y of a straight line.
    end -= level ? 1 : 0;
  }
  if (end - first != 2) {
    ask_for_columns(sheet, "the table has no header to say which columns are x and y.");
  }
  return {first, first + 1};
}

Columns find_columns(const Sheet& sheet, const std::vector<std::string>& wanted) {
  const std::vector<Sheet::Column>& all = sheet.columns();
  if (wanted.empty() && std::ranges::all_of(all, &std::string::empty, &Sheet::Column::heading)) {
    return of_bare_rows(sheet);
  }
  Columns found{};
  for (const int axis : {0, 1}) {
    std::vector<int> scores;
    for (const Sheet::Column& column : all) {
      const bool named =
          !wanted.empty() && (wanted[axis] == column.name || wanted[axis] == column.heading ||
                              wanted[axis] == std::to_string(scores.size() + 1));
      scores.push_back(wanted.empty() ? likeness(column.name, "xy"[axis]) : int{named});
    }
    const auto best = std::ranges::max_element(scores);
    if (*best == 0 || std::ranges::count(scores, *best) > 1) {
      ask_for_columns(
          sheet, fmt::format("the table has {} column for {}.", *best == 0 ? "no" : "more than one",
                             wanted.empty() ? std::string(1, "xy"[axis]) : excerpt(wanted[axis])));
    }
    found[axis] = best - scores.begin();
  }
  return found;
}

double unit_of(const Sheet& sheet, const Sheet::Column& column, double given,
               const Notation& notation) {
  std::optional<double> own = length_of_unit(column.unit, notation);
  own = own ? own : length_of_unit(lower_case(column.unit), notation);  // a header in capitals
  if (own && given > 0 && std::abs(*own / given - 1) > 1e-9) {
    throw InputError(
        sheet.header(),
        fmt::format("the column '{}' has its own unit, and `unit` gives another. Leave "
                    "that out, and use `scale` to resize the outline.",
                    excerpt(column.heading)));
  }
  if (!own && given == 0) {
    throw InputError(
        sheet.header(),
        fmt::format(R"({} has no unit of length. Give one in the header, as in x (mm), )"
                    R"(or in the config: unit = "mm", or "0.65 um" for a pixel.)",
                    excerpt(column.name)));
  }
  return own.value_or(given);
}

}  // namespace

Places read_tracing(const std::filesystem::path& file, const std::vector<std::string>& columns,
                    double unit, const Notation& notation) {
  const Sheet sheet(
      file,
      [&](const std::string& text) {
        return length_of_unit(text, notation).has_value() || text == "px";
      },
      false);
  const auto [across, up] = find_columns(sheet, columns);
  const Vector units{unit_of(sheet, sheet.columns()[across], unit, notation),
                     unit_of(sheet, sheet.columns()[up], unit, notation)};
  const std::vector<double> x = sheet.numbers(across);
  const std::vector<double> y = sheet.numbers(up);
  Places places;
  for (std::size_t row = 0; row < x.size(); ++row) {
    const Vector place = units.cwiseProduct(Vector(x[row], y[row]));
    if (!(place.norm() < 1e30)) {
      throw InputError(sheet.origin(row), "a number of this row is too large.");
    }
    if (places.empty() || place != places.back()) {
      places.push_back(place);
    }
  }
  if (places.size() < 2) {
    throw InputError(sheet.header(), "an outline needs at least two places.");
  }
  return places;
}

}  // namespace chyle
