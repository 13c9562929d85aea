#include "config/measured_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/setup.hpp>
#include <chyle/text.hpp>
#include <cmath>

#include <chyle/sheet.hpp>
#include "config/column_finder.hpp"
#include "config/config.hpp"
#include "config/limits.hpp"
#include "config/quantity.hpp"
#include "config/syntax.hpp"
#include "config/toml_reader.hpp"
#include "config/tree.hpp"

namespace chyle {
namespace {

struct TableSettings {
  std::filesystem::path file;
  std::string column;
  std::string against;
  std::vector<std::string> units;
  bool repeat = false;
  bool hold = false;
  bool sort = false;
  std::string period;

  void declare(Schema& schema) {
    schema.add("file", file, "Rows of numbers, such as a CSV file.");
    schema.add("column", column, "The title or the number of the column of values.").optional();
    schema.add("against", against, "That of the column of times, or of places.").optional();
    schema.add("units", units, "Of those two, the argument's first, if the header has none.")
        .optional();
    schema.add("repeat", repeat, "Whether the rows are one period of a cycle.").optional();
    schema.add("hold", hold, "Whether its first and last values go on beyond its rows.").optional();
    schema.add("sort", sort, "Whether to sort the rows, and average those of one argument.")
        .optional();
    schema.add("period", period, "The cycle's length, if it goes on past the last row.").optional();
  }
};

/// Whether the first row is SimVascular's count of rows and of Fourier modes. A row could not be
/// followed by an earlier one, so only that settles it.
bool starts_with_count(const Sheet& sheet, const std::vector<double>& arguments,
                       const std::vector<double>& values) {
  const auto is_count = [](double number) { return number >= 0 && number == std::floor(number); };
  if (sheet.has_sure_header() || arguments.size() < 3 || !is_count(arguments[0]) ||
      !is_count(values[0]) || arguments[0] < 2) {
    return false;
  }
  const std::size_t rows = arguments.size() - 1;
  const bool counts = arguments[0] == static_cast<double>(rows);
  const double step = arguments[1] - arguments[0];
  if (counts && step < 0) {
    return true;
  }
  const bool uneven = std::abs(step / (arguments[2] - arguments[1]) - 1) > 0.5;
  if (counts ? uneven : step < 0 && arguments[2] > arguments[1]) {
    throw InputError(
        sheet.origin(0),
        fmt::format("{:g} could be a count of the rows, of which {} follow, or a row that is out "
                    "of step. If it is a count, check that none is lost, and put # before it.",
                    arguments[0], rows));
  }
  return false;
}

void sort_rows(std::vector<double>& arguments, std::vector<double>& values) {
  std::map<double, std::pair<double, int>> sums;
  for (std::size_t row = 0; row < arguments.size(); ++row) {
    auto& [sum, count] = sums[arguments[row]];
    sum += values[row];
    ++count;
  }
  arguments.clear();
  values.clear();
  for (const auto& [argument, sum] : sums) {
    arguments.push_back(argument);
    values.push_back(sum.first / sum.second);
  }
}

}  // namespace

MeasuredTable::MeasuredTable(std::string name, const SettingsTree& settings)
    : name_(std::move(name)) {
  const std::string key = "table." + name_;
  SettingsTree others = settings;
  others.erase("period");  // its dimension is known only from the file
  for (auto& [setting, node] : others) {
    const auto* number = std::get_if<std::int64_t>(&node.data().data);
    if (number != nullptr && (setting == "column" || setting == "against")) {
      node.data().data = std::to_string(*number);
    }
  }
  TableSettings given;
  Schema schema;
  given.declare(schema);
  read_settings(schema, others, key, notation(), nullptr);

  const Sheet sheet(given.file, names_a_unit, false);
  const ColumnFinder choice(sheet, settings, key);
  if (!given.units.empty() && given.units.size() != 2) {
    throw InputError(choice.origin_of("units"), key + R"(.units needs two, as in ["s", "Pa"].)");
  }
  given.units.resize(2);
  const auto [against, column] = choice.find(given.against, given.column);
  argument_name_ = choice.unit_name(against, given.units[0], true);
  argument_unit_ = parse_unit(argument_name_);
  unit_ = parse_unit(choice.unit_name(column, given.units[1], false));

  auto [arguments, values] = sheet.pairs(against, column);
  if (given.sort) {
    sort_rows(arguments, values);
  }
  const std::size_t first = starts_with_count(sheet, arguments, values) ? 1 : 0;
  for (std::size_t row = first; row < arguments.size(); ++row) {
    const double argument = convert(arguments[row], argument_unit_);
    const double value = convert(values[row], unit_);
    if (!(std::max(std::abs(argument), std::abs(value)) < 1e300)) {
      throw InputError(sheet.origin(row), "a number of this row is too large.");
    }
    if (row > first && argument == arguments_.back() && value == values_.back()) {
      continue;
    }
    if (row > first && argument <= arguments_.back()) {
      throw InputError(
          sheet.origin(row),
          fmt::format("{} {}: it is {} here, and {} on line {}. It must rise from row "
                      "to row.",
                      excerpt(sheet.columns()[against].name),
                      argument < arguments_.back() ? "runs backwards" : "stands still",
                      shown(argument), shown(arguments_.back()), sheet.origin(row - 1).line));
    }
    arguments_.push_back(argument);
    values_.push_back(value);
  }
  if (arguments_.size() < 2) {
    throw InputError(sheet.header(), "the table needs at least two rows.");
  }
  first_row_ = sheet.origin(first);
  last_row_ = sheet.origin(arguments.size() - 1);
  repeats_ = given.repeat;
  holds_ = given.hold;
  if (holds_ && (repeats_ || child(settings, "period") != nullptr)) {
    throw InputError(choice.origin_of("hold"),
                     key + ".hold has no meaning in a table that repeats.");
  }
  if (const SettingsTree* period = child(settings, "period")) {
    try {
      if (!given.repeat && child(settings, "repeat") != nullptr) {
        throw InputError("has no meaning with repeat = false.");
      }
      repeat_every(notation().quantity(period->data(), argument_name_));
    } catch (const InputError& error) {
      throw InputError(period->data().origin, key + ".period " + error.what());
    }
  }
}

/// The cycle closes by a straight line from the last row to the first.
void MeasuredTable::repeat_every(double period) {
  const double span = arguments_.back() - arguments_.front();
  if (period < span * (1 - 1e-9)) {
    throw InputError(fmt::format("is {}, but the rows span {}. Keep the rows of one cycle.",
                                 shown(period), shown(span)));
  }
  if (period > span * (1 + 1e-9) && arguments_.front() + period > arguments_.back()) {
    arguments_.push_back(arguments_.front() + period);
    values_.push_back(values_.front());
  }
  repeats_ = true;
}

std::vector<std::array<double, 2>> MeasuredTable::rows(
    const std::array<std::string, 2>& units) const {
  const std::array wanted{parse_unit(units[0]), parse_unit(units[1])};
  const auto has_argument = [&](int n) {
    return wanted[n].powers == argument_unit_.powers && wanted[1 - n].powers == unit_.powers;
  };
  if (!has_argument(0) && !has_argument(1)) {
    throw InputError(fmt::format("needs a table with {} and {}, but {} has {} and {}.",
                                 kind_of(wanted[0]), kind_of(wanted[1]), name_,
                                 kind_of(argument_unit_), kind_of(unit_)));
  }
  const bool swapped = !has_argument(0);
  std::vector<std::array<double, 2>> all;
  for (std::size_t row = 0; row < arguments_.size(); ++row) {
    all.push_back(swapped ? std::array{values_[row], arguments_[row]}
                          : std::array{arguments_[row], values_[row]});
  }
  return all;
}

bool MeasuredTable::covers(double argument) const {
  const double slack = 1e-9 * (arguments_.back() - arguments_.front());
  return repeats_ || holds_ ||
         !(argument < arguments_.front() - slack || argument > arguments_.back() + slack);
}

double MeasuredTable::operator()(double argument) const {
  const double first = arguments_.front();
  if (repeats_) {
    const double period = arguments_.back() - first;
    argument -= period * std::floor((argument - first) / period);
  }
  const auto after = static_cast<std::size_t>(
      std::upper_bound(arguments_.begin() + 1, arguments_.end() - 1, argument) -
      arguments_.begin());
  const double share =
      (argument - arguments_[after - 1]) / (arguments_[after] - arguments_[after - 1]);
  return std::lerp(values_[after - 1], values_[after], std::clamp(share, 0.0, 1.0));
}

std::pair<double, double> MeasuredTable::extremes(double from, double to) const {
  std::pair<double, double> found = std::minmax((*this)(from), (*this)(to));
  const auto include_rows = [&](double first, double last) {
    for (auto row = std::ranges::upper_bound(arguments_, first);
         row != arguments_.end() && *row <= last; ++row) {
      const double value = values_[row - arguments_.begin()];
      found = {std::fmin(found.first, value), std::fmax(found.second, value)};
    }
  };
  const double period = arguments_.back() - arguments_.front();
  const double shift = repeats_ ? period * std::floor((from - arguments_.front()) / period) : 0;
  include_rows(from - shift, to - shift);
  if (repeats_) {
    include_rows(-INFINITY, to - shift - period);
  }
  return found;
}

std::string MeasuredTable::shortfall(double argument) const {
  const bool past = argument > arguments_.back();
  const double bound = past ? arguments_.back() : arguments_.front();
  const std::string variable = argument_unit_.powers == parse_unit("s").powers ? "t" : "x";
  return fmt::format(
      "reads the table {0} at {1}, but it {2} at {3} ({4}). {5}, set table.{0}.repeat = true, or "
      "hold its {6} value, as in {0}({7}({8}, {9})).",
      name_, shown(argument), past ? "ends" : "starts", shown(bound),
      (past ? last_row_ : first_row_).place(),
      past && variable == "t" ? "Shorten time.end" : "Add rows", past ? "last" : "first",
      past ? "min" : "max", variable, bound);
}

std::string MeasuredTable::shown(double argument) const {
  return fmt::format("{:.10g}{}", convert(argument, {}, argument_unit_),
                     argument_name_ == "1" ? "" : " " + argument_name_);
}

MeasuredTables::MeasuredTables(const SettingsTree& config) {
  const SettingsTree* tables = child(config, "table");
  if (tables == nullptr) {
    return;
  }
  if (!is_table(*tables) || tables->size() > limits::tables) {
    throw InputError(tables->data().origin,
                     fmt::format("table needs a name for each, as in [table.inlet], within the "
                                 "limit of {} tables.",
                                 limits::tables));
  }
  for (const auto& [name, settings] : *tables) {
    const bool variable = name == "x" || name == "y" || name == "t" || name == "s";
    if (name.empty() || !is_letter(name[0]) || !std::ranges::all_of(name, is_name_character) ||
        is_reserved(name) || variable || !is_table(settings)) {
      throw InputError(settings.data().origin,
                       fmt::format("'{}' cannot name a table. Write as in [table.inlet], with "
                                   "letters, digits and _, and no function's or variable's name.",
                                   excerpt(name)));
    }
    list.emplace_back(name, settings);
    names.push_back(name);
  }
  if (const auto time = config.get_child_optional("time.end")) {
    try {
      end = notation().quantity(time->data(), "s");
    } catch (const InputError&) {
      end.reset();  // the kernel names the fault
    }
  }
}

}  // namespace chyle
