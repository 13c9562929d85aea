#include "config/column_finder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>

#include "config/quantity.hpp"
#include "config/tree.hpp"
#include "config/unit_capitals.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

std::optional<Unit> known_unit(const std::string& name) {
  try {
    return parse_unit(name);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool are_one_unit(const Unit& one, const Unit& other) {
  return one.powers == other.powers && std::abs(one.size / other.size - 1) <= 1e-12;
}

bool holds_times(const Sheet::Column& column) {
  const auto readings = readings_of_capitals(column.unit);
  const auto unit = known_unit(readings.empty() ? column.unit : readings[0]);
  return unit && unit->powers == parse_unit("s").powers;
}

}  // namespace

bool names_a_unit(const std::string& text) {
  return split_quantity("1 " + text) || (text.size() > 1 && std::ranges::any_of(text, is_letter) &&
                                         !readings_of_capitals(text).empty());
}

ColumnFinder::ColumnFinder(const Sheet& sheet, const SettingsTree& table, std::string key)
    : sheet_(sheet),
      table_(table),
      key_(std::move(key)),
      filled_(sheet.filled_columns()),
      by_units_(std::ranges::count_if(sheet.columns(),
                                      [](auto& column) { return !column.unit.empty(); }) >= 2) {}

std::array<std::size_t, 2> ColumnFinder::find(const std::string& against,
                                              const std::string& column) const {
  std::optional<std::size_t> values;
  if (!column.empty()) {
    values = named("column", column, std::nullopt);
  } else if (against.empty() && sheet_.columns().back().set > 0) {
    values = only(left_beside(std::nullopt), "column", std::nullopt);
  }
  const std::size_t argument =
      against.empty() ? default_argument(values) : named("against", against, values);
  return {argument, values ? *values : only(left_beside(argument), "column", argument)};
}

/// A set's title names its second column, if it has two.
std::size_t ColumnFinder::named(const std::string& setting, const std::string& title,
                                std::optional<std::size_t> taken) const {
  const auto& columns = sheet_.columns();
  Places found = sheet_.find(title);
  const bool by_set = found.empty();
  for (std::size_t n = 0; n < columns.size() && by_set; ++n) {
    const bool starts = n == 0 || columns[n - 1].set != columns[n].set;
    if (lower_case(columns[n].set_title) == lower_case(title) && starts == (setting == "against")) {
      found.push_back(n);
    }
  }
  const bool by_dimension = found.empty();  // as "pressure" is, whatever the heading
  for (std::size_t n = 0; n < columns.size() && by_dimension; ++n) {
    if (const auto unit = known_unit(columns[n].unit);
        unit && kind_of(*unit) == "a " + lower_case(title)) {
      found.push_back(n);
    }
  }
  std::erase(found, taken);
  if (found.size() > 1 && taken) {
    std::erase_if(found, [&](std::size_t n) { return columns[n].set != columns[*taken].set; });
  }
  if (found.size() == 1) {
    return found[0];
  }
  const std::string place = sheet_.header().place();
  throw InputError(
      origin_of(setting),
      found.empty()
          ? fmt::format("{}.{} is '{}', but {} has no such column.{}", key_, setting,
                        excerpt(title), place, suggestion(title, titles(taken)))
          : fmt::format("{}.{} is '{}', and {} has several of that name. Give its number, from 1.",
                        key_, setting, excerpt(title), place));
}

/// The columns that could go with the one that is taken: those of its own set, if that has others.
ColumnFinder::Places ColumnFinder::left_beside(std::optional<std::size_t> taken) const {
  const auto& columns = sheet_.columns();
  const bool headed = !std::ranges::all_of(columns, &std::string::empty, &Sheet::Column::heading);
  Places left;
  std::ranges::copy_if(filled_, std::back_inserter(left), [&](std::size_t n) {
    return n != taken && !(headed && columns[n].heading.empty()) &&
           !(by_units_ && columns[n].unit.empty());
  });
  const auto is_apart = [&](std::size_t n) { return columns[n].set != columns[*taken].set; };
  if (taken && !std::ranges::all_of(left, is_apart)) {
    std::erase_if(left, is_apart);
  }
  return left;
}

std::size_t ColumnFinder::default_argument(std::optional<std::size_t> taken) const {
  const Places left = left_beside(taken);
  for (const bool clock : {false, true}) {
    for (const std::size_t n : left) {
      if (holds_times(sheet_.columns()[n]) && sheet_.columns()[n].clock == clock) {
        return n;
      }
    }
  }
  const auto may_count_rows = [&] {
    return std::ranges::all_of(sheet_.numbers(left[0]),
                               [](double x) { return x == std::floor(x); });
  };
  const bool first = !left.empty() && (by_units_ || left.size() <= (taken ? 1U : 2U) ||
                                       (taken && left[0] == 0 && !may_count_rows()));
  return first ? left[0] : only(left, "against", taken);
}

std::size_t ColumnFinder::only(const Places& left, const std::string& setting,
                               std::optional<std::size_t> taken) const {
  if (left.size() != 1) {
    throw InputError(
        origin_of(setting),
        fmt::format("{}.{} must say which column to read, by its title or its number. {} has: {}.",
                    key_, setting, sheet_.header().place(), fmt::join(titles(taken), ", ")));
  }
  return left[0];
}

std::vector<std::string> ColumnFinder::titles(std::optional<std::size_t> taken) const {
  std::vector<std::string> all;
  for (std::size_t n = 0; n < sheet_.columns().size(); ++n) {
    const Sheet::Column& column = sheet_.columns()[n];
    if (n != taken && !column.name.empty()) {
      all.push_back(excerpt(trimmed(column.set_title + " " + column.name)));
    }
  }
  return all;
}

/// The header's unit in its right letter case. Among small letters, M is molar and S is siemens.
std::string ColumnFinder::spelt_unit(const Sheet::Column& column, const std::string& stated,
                                     bool is_argument) const {
  const std::vector<std::string> readings = readings_of_capitals(column.unit);
  const auto wanted = stated.empty() ? std::nullopt : known_unit(stated);
  const auto is_wanted = [&](const std::string& name) {
    const auto unit = known_unit(name);
    return unit && wanted && are_one_unit(*unit, *wanted);
  };
  if (const auto meant = std::ranges::find_if(readings, is_wanted); meant != readings.end()) {
    return *meant;
  }
  const bool capitals = std::ranges::all_of(sheet_.columns(), [](const Sheet::Column& one) {
    return std::ranges::none_of(one.heading + one.unit,
                                [](char c) { return c >= 'a' && c <= 'z'; });
  });
  const bool as_written = column.unit == "M" || column.unit.starts_with("M/") ||
                          (!is_argument && (column.unit == "S" || column.unit.starts_with("S/")));
  if (readings.empty() || is_wanted(column.unit) || (as_written && !capitals)) {
    return column.unit;
  }
  if (readings.size() > 1) {
    throw InputError(
        sheet_.header(),
        fmt::format(
            "the column '{}' could be in {} or in {}: a unit's letter case matters. Mend the "
            "header, or give both units in the config, as in {}.units = [\"s\", \"{}\"].",
            excerpt(column.heading), readings[0], readings[1], key_, readings[0]));
  }
  return readings[0];
}

std::string ColumnFinder::unit_name(std::size_t place, const std::string& stated,
                                    bool is_argument) const {
  const Sheet::Column& column = sheet_.columns()[place];
  const std::string own = spelt_unit(column, stated, is_argument);
  const bool in_header = !own.empty() && (stated.empty() || known_unit(own));
  const std::string advice =
      fmt::format("give both units in the config, as in {}.units = [\"s\", \"Pa\"].", key_);
  if (!in_header && stated.empty()) {
    throw InputError(
        sheet_.header(),
        !sheet_.has_sure_header()
            ? "the rows need a header with each column's unit, as in time (s),pressure (Pa). Or " +
                  advice
            : fmt::format("the column '{}' has no unit. Write it in the header, as in "
                          "\"time (s)\", with (1) for a pure number. Or {}",
                          excerpt(column.heading), advice));
  }
  std::string name = in_header ? own : stated;
  try {
    const Unit unit = parse_unit(name);
    if (!stated.empty() && !are_one_unit(parse_unit(stated), unit)) {
      throw InputError(fmt::format("{}.units says {}.", key_, excerpt(stated)));
    }
  } catch (const InputError& error) {
    throw InputError(in_header ? sheet_.header() : origin_of("units"),
                     fmt::format("the column '{}' cannot be in {}. {}",
                                 excerpt(column.heading.empty() ? column.name : column.heading),
                                 excerpt(name), error.what()));
  }
  return name;
}

const Origin& ColumnFinder::origin_of(const std::string& setting) const {
  const SettingsTree* found = child(table_, setting);
  return (found != nullptr ? *found : table_).data().origin;
}

}  // namespace chyle
