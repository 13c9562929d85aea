#include "study/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "config/config.hpp"
#include "config/units.hpp"
#include "study/section.hpp"

namespace chyle {
namespace {

std::size_t column_named(const Value& name, const ResultTable& table) {
  const std::string typed = plain_text(name);
  std::vector<std::string> names;
  for (const TableColumn& column : table.columns) {
    if (column.name == typed) {
      return names.size();
    }
    names.push_back(column.name);
  }
  throw InputError(name.origin, fmt::format("'{}' is neither varied nor a result of one number.{}",
                                            typed, suggestion(typed, names)));
}

std::size_t numbers_named(const Value& name, const ResultTable& table) {
  const std::size_t c = column_named(name, table);
  if (table.columns[c].text) {
    throw InputError(name.origin, fmt::format("'{}' is text, but a number is needed here.",
                                              table.columns[c].name));
  }
  return c;
}

double number_in(const TableCell& cell) {
  const auto* number = std::get_if<double>(&cell);
  return number != nullptr ? *number : NAN;
}

/// A column's numbers, in the unit that the fit asks for.
struct Coordinate {
  std::size_t column;
  std::string unit;
  Unit from, to;

  Coordinate(const FitAxis& axis, const ResultTable& table)
      : column(numbers_named(axis.column, table)), unit(table.columns[column].unit) {
    if (axis.unit) {
      from = parse_unit(unit);
      to = parse_unit(unit = plain_text(*axis.unit));
      if (from.powers != to.powers) {
        throw InputError(axis.unit->origin,
                         fmt::format("{} is {}, but \"{}\" measures {}.",
                                     table.columns[column].name, kind_of(from), unit, kind_of(to)));
      }
    }
  }

  [[nodiscard]] double of(const TableRow& row) const {
    const double number = number_in(row.cells[column]);
    return std::isnan(number) ? number : convert(number, from, to);
  }
};

/// A bound's limit in its column's unit. `largest` is that of the line.
TableCell limit_of(const Bound& bound, const TableColumn& column, double largest) {
  if (column.text && (bound.relation != "equals" || bound.fraction)) {
    throw InputError(bound.limit.origin,
                     fmt::format("{} is text, so only 'equals' can test it.", column.name));
  }
  if (column.text) {
    return plain_text(bound.limit);
  }
  if (bound.fraction) {
    return *bound.fraction * largest;
  }
  if (plain_text(bound.limit) == "0") {
    return 0.0;
  }
  try {
    return convert(notation().quantity(bound.limit, column.unit), {}, parse_unit(column.unit));
  } catch (const InputError& error) {
    throw InputError(bound.limit.origin,
                     fmt::format("a bound on {} {}", column.name, error.what()));
  }
}

bool holds(const TableCell& cell, const std::string& relation, const TableCell& limit) {
  const double b = number_in(limit);
  // The limit has been to SI units and back, so the very value that was typed may be a little off.
  const double a = std::abs(number_in(cell) - b) <= 1e-12 * std::abs(b) ? b : number_in(cell);
  return (relation == "below" && a < b) || (relation == "at_most" && a <= b) ||
         (relation == "above" && a > b) || (relation == "at_least" && a >= b) ||
         (relation == "equals" && (a == b || cell == limit));
}

StraightLine least_squares(std::span<FitPoint* const> points) {
  double mean_x = 0;
  double mean_y = 0;
  double count = 0;
  for (const FitPoint* point : points) {  // a running mean of equal numbers is exact
    ++count;
    mean_x += (point->x - mean_x) / count;
    mean_y += (point->y - mean_y) / count;
  }
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const FitPoint* point : points) {
    xx += (point->x - mean_x) * (point->x - mean_x);
    xy += (point->x - mean_x) * (point->y - mean_y);
    yy += (point->y - mean_y) * (point->y - mean_y);
  }
  if (xx == 0) {
    return {};
  }
  return {xy / xx, mean_y - mean_x * xy / xx, xy * xy / (xx * yy)};
}

std::vector<FitPoint*> kept(FitLine& line) {
  std::vector<FitPoint*> points;
  for (FitPoint& point : line.points) {
    if (point.rule < 0) {
      points.push_back(&point);
    }
  }
  return points;
}

/// Drops the point of greatest y for as long as the step up to it is `factor` times as steep as
/// the line through the points below it.
void trim_steep_end(FitLine& line, double factor, int rule) {
  auto points = kept(line);
  std::ranges::stable_sort(points, {}, &FitPoint::y);
  while (points.size() > 2) {
    FitPoint& top = *points.back();
    points.pop_back();
    const double slope = least_squares(points).slope;
    if (!(top.y - points.back()->y > factor * std::abs(slope * (top.x - points.back()->x)))) {
      return;
    }
    top.rule = rule;
  }
}

void drop_doubtful(FitLine& line, const std::string& code, int rule) {
  for (FitPoint* point : kept(line)) {
    if (code == "any" ? !point->doubts.empty() : std::ranges::count(point->doubts, code) > 0) {
      point->rule = rule;
    }
  }
}

void apply_bounds(FitLine& line, const Exclusion& exclusion, int rule, const ResultTable& table) {
  const std::size_t c = column_named(exclusion.of, table);
  double largest = NAN;
  for (const FitPoint& point : line.points) {
    largest = std::fmax(largest, number_in(table.rows[point.row].cells[c]));
  }
  auto points = kept(line);
  for (const Bound& bound : exclusion.bounds) {
    const TableCell limit = limit_of(bound, table.columns[c], largest);
    std::erase_if(points, [&](const FitPoint* point) {
      return !holds(table.rows[point->row].cells[c], bound.relation, limit);
    });
  }
  for (FitPoint* point : points) {
    point->rule = rule;
  }
}

/// Unless the request lists them: all that is varied, but for the axes and what goes with them.
std::vector<std::size_t> grouping(const FitRequest& request, const ResultTable& table) {
  std::vector<std::size_t> by;
  if (request.by) {
    for (const Value& name : *request.by) {
      by.push_back(column_named(name, table));
    }
    return by;
  }
  std::vector<std::string> along;
  for (const FitAxis* axis : {&request.x, &request.y}) {
    if (const Varied* varied = table.columns[column_named(axis->column, table)].varied) {
      along.push_back(varied->set_by.empty() ? varied->name : varied->set_by);
    }
  }
  for (std::size_t c = 0; c < table.columns.size() && !along.empty(); ++c) {
    const Varied* varied = table.columns[c].varied;
    if (varied != nullptr && varied->set_by.empty() &&
        std::ranges::count(along, varied->name) == 0) {
      by.push_back(c);
    }
  }
  return by;
}

std::string quotient(const std::string& above, const std::string& below) {
  if (below.empty()) {
    return above;
  }
  const bool compound = below.find_first_of("/ *") != std::string::npos;
  return (above.empty() ? "1" : above) + (compound ? "/(" + below + ")" : "/" + below);
}

}  // namespace

std::size_t FitLine::points_in_doubt() const {
  return std::ranges::count_if(
      points, [](const FitPoint& point) { return point.rule < 0 && !point.doubts.empty(); });
}

Fit fit_lines(const FitRequest& request, const ResultTable& table) {
  const Coordinate x(request.x, table);
  const Coordinate y(request.y, table);
  Fit fit{&request, x.unit, y.unit, quotient(y.unit, x.unit), grouping(request, table)};
  std::map<std::vector<TableCell>, std::size_t> places;
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    const TableRow& row = table.rows[r];
    FitPoint point{r, x.of(row), y.of(row), -1, row.doubts(table.columns[x.column])};
    for (const std::string& code : row.doubts(table.columns[y.column])) {
      add_once(point.doubts, code);
    }
    if (row.status != "finished" || !std::isfinite(point.x + point.y)) {
      continue;
    }
    std::vector<TableCell> shared;
    shared.reserve(fit.by.size());
    for (const std::size_t c : fit.by) {
      shared.push_back(row.cells[c]);
    }
    const std::size_t place = places.try_emplace(shared, places.size()).first->second;
    fit.lines.resize(places.size());
    fit.lines[place].points.push_back(point);
  }
  for (FitLine& line : fit.lines) {
    for (int rule = 0; rule < std::ssize(request.leave_out); ++rule) {
      const Exclusion& exclusion = request.leave_out[rule];
      if (exclusion.steeper_than) {
        trim_steep_end(line, *exclusion.steeper_than, rule);
      } else if (exclusion.warning) {
        drop_doubtful(line, *exclusion.warning, rule);
      } else {
        apply_bounds(line, exclusion, rule, table);
      }
    }
    line.line = least_squares(kept(line));
  }
  return fit;
}

void check_fit(const FitRequest& request, const ResultTable& planned,
               const std::vector<std::string>& diagnostics) {
  const auto is_varied = [&](const Value& name) {
    const std::string typed = plain_text(name);
    auto names = names_of(planned.columns, &TableColumn::name);
    if (std::ranges::count(names, typed) > 0) {
      return true;
    }
    const std::size_t dot = std::min(typed.find('.'), typed.size());
    for (const std::string& diagnostic : diagnostics) {
      if (typed.starts_with(diagnostic + ".")) {
        return false;
      }
      names.push_back(diagnostic + (dot < typed.size() ? typed.substr(dot) : "." + typed));
    }
    throw InputError(name.origin, fmt::format("'{}' is neither varied nor DIAGNOSTIC.RESULT.{}",
                                              typed, suggestion(typed, names)));
  };
  for (const FitAxis* axis : {&request.x, &request.y}) {
    if (is_varied(axis->column)) {
      static_cast<void>(Coordinate(*axis, planned));
    }
  }
  for (const Value& name : request.by.value_or(Value::List{})) {
    is_varied(name);
  }
  for (const Exclusion& exclusion : request.leave_out) {
    for (const Bound& bound : exclusion.bounds) {
      if (is_varied(exclusion.of)) {
        limit_of(bound, planned.columns[column_named(exclusion.of, planned)], 0);
      }
    }
  }
}

}  // namespace chyle
