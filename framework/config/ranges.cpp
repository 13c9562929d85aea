#include "config/ranges.hpp"

#include <fmt/format.h>

#include <chyle/text.hpp>
#include <cmath>
#include <optional>

#include "config/toml_reader.hpp"
#include "config/tree.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

/// One entry of [ranges]. Its bounds are in the parameter's unit.
class StatedRange {
public:
  StatedRange(const SettingsTree& table, const Parameter& parameter)
      : parameter_(parameter), key_("ranges." + parameter.name) {
    for (const auto& [name, node] : table) {
      const Value& value = node.data();
      if (name != "from" && name != "to" && name != "advice") {
        throw InputError(value.origin, fmt::format("{} has no setting '{}'.{}", key_, excerpt(name),
                                                   suggestion(name, {"from", "to", "advice"})));
      }
      if (is_false(node)) {
        continue;
      }
      if (name != "advice") {
        (name == "from" ? from_ : to_) = bound(name, value);
      } else if (const auto* text = std::get_if<std::string>(&value.data)) {
        advice_ = trimmed(*text);
      } else {
        throw InputError(value.origin, key_ + ".advice needs text in quotes.");
      }
    }
    if (!from_ && !to_) {
      throw InputError(table.data().origin,
                       fmt::format("{0} needs a table, [{0}], with `from`, `to` or both.", key_));
    }
    if (from_ && to_ && *from_ > *to_) {
      throw InputError(table.data().origin, fmt::format("{} is empty: it runs from {} down to {}.",
                                                        key_, shown(*from_), shown(*to_)));
    }
  }

  [[nodiscard]] std::optional<Warning> warning() const {
    const double value = parameter_.value;
    const double slack = 1e-12 * std::abs(value);  // for a bound that was given in another unit
    if (value + slack >= from_.value_or(value) && value - slack <= to_.value_or(value)) {
      return std::nullopt;
    }
    const std::string span = from_ && to_ ? shown(*from_) + " to " + shown(*to_)
                             : from_      ? "at least " + shown(*from_)
                                          : "at most " + shown(to_.value_or(value));
    return Warning{
        .code = "out_of_range",
        .place = parameter_.name,
        .what = fmt::format("The parameter {} is {}, but this config is meant for {}.",
                            parameter_.name, shown(value), span),
        .advice = advice_.empty() ? "Choose a value in that range, or another config." : advice_};
  }

private:
  [[nodiscard]] double bound(const std::string& name, const Value& value) const {
    try {
      return convert(notation().quantity(value, parameter_.unit), {}, parse_unit(parameter_.unit));
    } catch (const InputError& error) {
      throw InputError(value.origin, fmt::format("{}.{} {}", key_, name, error.what()));
    }
  }

  [[nodiscard]] std::string shown(double number) const {
    return fmt::format("{:.6g}{}{}", number, parameter_.unit.empty() ? "" : " ", parameter_.unit);
  }

  const Parameter& parameter_;
  std::string key_;
  std::optional<double> from_;
  std::optional<double> to_;
  std::string advice_;
};

}  // namespace

std::vector<Warning> check_ranges(const SettingsTree& ranges,
                                  const std::vector<Parameter>& parameters) {
  if (!is_table(ranges) && !is_false(ranges)) {
    throw InputError(ranges.data().origin,
                     "ranges needs a table for each parameter, as in [ranges.NAME].");
  }
  std::vector<Warning> warnings;
  for (const auto& [name, table] : ranges) {
    const auto parameter = std::ranges::find(parameters, name, &Parameter::name);
    if (parameter == parameters.end()) {
      std::vector<std::string> names(parameters.size());
      std::ranges::transform(parameters, names.begin(), &Parameter::name);
      throw InputError(table.data().origin, fmt::format("ranges.{} names no parameter.{}",
                                                        excerpt(name), suggestion(name, names)));
    }
    if (is_false(table)) {
      continue;
    }
    if (auto warning = StatedRange(table, *parameter).warning()) {
      warnings.push_back(std::move(*warning));
    }
  }
  return warnings;
}

}  // namespace chyle
