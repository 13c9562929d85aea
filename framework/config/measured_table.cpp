#include "config/measured_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/setup.hpp>
#include <chyle/text.hpp>
#include <cmath>

#include <chyle/sheet.hpp>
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
  std::string period;

  void declare(Schema& schema) {
    schema.add("file", file, "A CSV file, with units in its header.");
    schema.add("column", column, "The name of the column of values.").optional();
    schema.add("against", against, "The name of the column of times, or of places.").optional();
    schema.add("units", units, "Of those two, the argument's first, if the header has none.")
        .optional();
    schema.add("repeat", repeat, "Whether the rows are one period of a cycle.").optional();
    schema.add("period", period, "The cycle's length, if it goes on past the last row.").optional();
  }
};

/// Finds the two columns of a sheet that a table's settings ask for.
class ColumnFinder {
public:
  ColumnFinder(const Sheet& sheet, const SettingsTree& table, std::string key)
      : sheet_(sheet), table_(table), key_(std::move(key)) {}

  /// Where none is named, only one must be left. Columns with units count before those without.
  [[nodiscard]] std::size_t find(const std::string& setting, const std::string& name,
                                 std::optional<std::size_t> taken) const {
    std::vector<std::size_t> fitting;
    std::vector<std::string> names;
    const auto& columns = sheet_.columns();
    const bool by_units =
        std::ranges::count_if(columns, [](auto& column) { return !column.unit.empty(); }) >= 2;
    for (std::size_t n = 0; n < columns.size(); ++n) {
      const Sheet::Column& column = columns[n];
      if (n == taken || column.heading.empty()) {
        continue;
      }
      names.push_back(excerpt(column.name));
      if (name.empty() ? !by_units || !column.unit.empty()
                       : lower_case(name) == lower_case(column.name) || name == column.heading) {
        fitting.push_back(n);
      }
    }
    if (name.empty() && setting == "against" && !fitting.empty()) {
      const auto time = std::ranges::find_if(fitting, [&](auto n) { return is_time(columns[n]); });
      if (time != fitting.end()) {
        return *time;
      }
      if (by_units || fitting.size() <= (taken ? 1U : 2U)) {  // or the first may be a counter
        return fitting.front();
      }
    }
    if (fitting.size() == 1) {
      return fitting.front();
    }
    const std::string place = sheet_.header().place();
    throw InputError(origin_of(setting),
                     name.empty() ? fmt::format("{}.{} must say which column to read. {} has: {}.",
                                                key_, setting, place, fmt::join(names, ", "))
                     : fitting.empty()
                         ? fmt::format("{}.{} is '{}', but {} has no such column.{}", key_, setting,
                                       excerpt(name), place, suggestion(name, names))
                         : fmt::format("{}.{} is '{}', and {} has several of that name.", key_,
                                       setting, excerpt(name), place));
  }

  /// The name of a column's unit, from the header or else from the config.
  [[nodiscard]] std::string unit_name(std::size_t place, const std::string& stated) const {
    const Sheet::Column& column = sheet_.columns()[place];
    const bool in_header = !column.unit.empty() && (stated.empty() || unit_of(column.unit));
    if (!in_header && stated.empty()) {
      throw InputError(sheet_.header(),
                       fmt::format("the column '{0}' has no unit. Write it in the header, as in "
                                   "\"time (s)\", with (1) for a pure number. Or give both units "
                                   "in the config, as in {1}.units = [\"s\", \"Pa\"].",
                                   excerpt(column.heading), key_));
    }
    std::string name = in_header ? column.unit : stated;
    try {
      const Unit unit = parse_unit(name);
      const Unit other = stated.empty() ? unit : parse_unit(stated);
      if (other.powers != unit.powers || std::abs(other.size / unit.size - 1) > 1e-12) {
        throw InputError(fmt::format("{}.units says {}.", key_, excerpt(stated)));
      }
    } catch (const InputError& error) {
      throw InputError(in_header ? sheet_.header() : origin_of("units"),
                       fmt::format("the column '{}' cannot be in {}. {}", excerpt(column.heading),
                                   excerpt(name), error.what()));
    }
    return name;
  }

  [[nodiscard]] const Origin& origin_of(const std::string& setting) const {
    const SettingsTree* found = child(table_, setting);
    return (found != nullptr ? *found : table_).data().origin;
  }

private:
  static std::optional<Unit> unit_of(const std::string& name) {
    try {
      return parse_unit(name);
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  static bool is_time(const Sheet::Column& column) {
    const auto unit = unit_of(column.unit);
    return unit && unit->powers == parse_unit("s").powers;
  }

  const Sheet& sheet_;
  const SettingsTree& table_;
  std::string key_;
};

}  // namespace

MeasuredTable::MeasuredTable(std::string name, const SettingsTree& settings)
    : name_(std::move(name)) {
  const std::string key = "table." + name_;
  SettingsTree others = settings;
  others.erase("period");  // its dimension is known only from the file
  TableSettings given;
  Schema schema;
  given.declare(schema);
  read_settings(schema, others, key, notation(), nullptr);

  const Sheet sheet(
      given.file, [](const std::string& unit) { return split_quantity("1 " + unit).has_value(); });
  const ColumnFinder choice(sheet, settings, key);
  if (!given.units.empty() && given.units.size() != 2) {
    throw InputError(choice.origin_of("units"), key + R"(.units needs two, as in ["s", "Pa"].)");
  }
  given.units.resize(2);
  std::optional<std::size_t> named;
  if (!given.column.empty()) {
    named = choice.find("column", given.column, std::nullopt);
  }
  const std::size_t against = choice.find("against", given.against, named);
  const std::size_t column = named ? *named : choice.find("column", "", against);
  argument_name_ = choice.unit_name(against, given.units[0]);
  argument_unit_ = parse_unit(argument_name_);
  unit_ = parse_unit(choice.unit_name(column, given.units[1]));

  const std::vector<double> arguments = sheet.numbers(against);
  const std::vector<double> values = sheet.numbers(column);
  for (std::size_t row = 0; row < arguments.size(); ++row) {
    const double argument = convert(arguments[row], argument_unit_);
    const double value = convert(values[row], unit_);
    if (!(std::max(std::abs(argument), std::abs(value)) < 1e300)) {
      throw InputError(sheet.origin(row), "a number of this row is too large.");
    }
    if (row > 0 && argument == arguments_.back() && value == values_.back()) {
      continue;
    }
    if (row > 0 && argument <= arguments_.back()) {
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
  first_row_ = sheet.origin(0);
  last_row_ = sheet.origin(arguments.size() - 1);
  repeats_ = given.repeat;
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

bool MeasuredTable::covers(double argument) const {
  const double slack = 1e-9 * (arguments_.back() - arguments_.front());
  return repeats_ ||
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
