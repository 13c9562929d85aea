#include "tracing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/characters.hpp>
#include <chyle/sheet.hpp>
#include <chyle/text.hpp>

#include "airfoil.hpp"
#include "placed.hpp"

namespace chyle {
namespace {

using Columns = std::array<std::size_t, 2>;

[[noreturn]] void ask_for_columns(const Sheet& sheet, const std::string& complaint) {
  std::vector<std::string> names;
  for (const Sheet::Column& column : sheet.columns()) {
    names.push_back(excerpt(trimmed(column.set_title + " " + column.name)));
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

/// Whether there are two columns, of which the first runs from 0 to 1, as an airfoil's does.
bool has_unit_chord(const Sheet& sheet) {
  const std::vector<std::size_t> filled = sheet.filled_columns();
  if (filled.size() != 2) {
    return false;
  }
  const std::vector<double> along = sheet.numbers(filled[0]);
  return !along.empty() && std::abs(std::ranges::min(along)) < 0.02 &&
         std::abs(std::ranges::max(along) - 1) < 0.02;
}

/// Whether there is no header, or only words that are a title, as "CLARK Y" is and "y x" is not.
bool is_bare(const Sheet& sheet, const Notation& notation) {
  const std::vector<Sheet::Column>& all = sheet.columns();
  const auto is_axis = [](const Sheet::Column& column) {
    const std::string name = lower_case(column.name);
    return name.size() == 1 || name == "row" || name == "col" || name == "column";
  };
  const auto has_unit = [&](const Sheet::Column& column) {
    return length_of_unit(column.unit, notation).has_value();
  };
  const auto has = [&](char axis) {
    return std::ranges::any_of(all, [&](auto& column) { return likeness(column.name, axis) > 0; });
  };
  return !std::ranges::all_of(all, is_axis) && !(has('x') && has('y')) &&
         std::ranges::none_of(all, has_unit) && (!sheet.has_sure_header() || has_unit_chord(sheet));
}

/// Beside x and y, bare rows may have a label and a count before them, and a z that never changes
/// after them.
Columns of_bare_rows(const Sheet& sheet) {
  const std::vector<std::size_t> filled = sheet.filled_columns();
  std::size_t first = filled.empty() ? 0 : filled.front();
  std::size_t end = first + filled.size();
  if (end - first > 2) {
    const std::vector<double> count = sheet.numbers(first);
    first += std::ranges::adjacent_find(count, [](double a, double b) { return b != a + 1; }) ==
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

Columns find_columns(const Sheet& sheet, const std::vector<std::string>& wanted,
                     const Notation& notation) {
  const std::vector<Sheet::Column>& all = sheet.columns();
  if (wanted.empty() && is_bare(sheet, notation)) {
    return of_bare_rows(sheet);
  }
  Columns found{};
  for (const int axis : {0, 1}) {
    std::vector<int> scores;
    const auto named = wanted.empty() ? std::vector<std::size_t>() : sheet.find(wanted[axis]);
    for (std::size_t n = 0; n < all.size(); ++n) {
      scores.push_back(wanted.empty() ? likeness(all[n].name, "xy"[axis])
                                      : static_cast<int>(std::ranges::count(named, n)));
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
                    double unit, const Notation& notation, bool closed) {
  const Sheet sheet(
      file,
      [&](const std::string& text) {
        return length_of_unit(text, notation).has_value() || text == "px" ||
               std::ranges::count(std::array{"MM", "CM", "UM"}, text) > 0;
      },
      false);
  const auto [across, up] = find_columns(sheet, columns, notation);
  const Vector units{unit_of(sheet, sheet.columns()[across], unit, notation),
                     unit_of(sheet, sheet.columns()[up], unit, notation)};
  const auto [x, y] = sheet.pairs(across, up);
  Places rows;
  for (std::size_t row = 0; row < x.size(); ++row) {
    if (!(units.cwiseProduct(rows.emplace_back(x[row], y[row])).norm() < 1e30)) {
      throw InputError(sheet.origin(row), "a number of this row is too large.");
    }
  }
  Places places;
  for (const Vector& row : in_order_round_outline(std::move(rows), sheet, closed)) {
    const Vector place = units.cwiseProduct(row);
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
