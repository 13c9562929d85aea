#include "study/range.hpp"

#include <fmt/format.h>

#include <cmath>

#include "config/quantity.hpp"
#include "config/units.hpp"
#include "study/section.hpp"
#include "study/study.hpp"

namespace chyle {
namespace {

/// Rounds to 13 digits of `scale`, so that three steps of 0.1 give 0.3, as if it had been typed.
double as_typed(double number, double scale) {
  if (std::abs(number) <= 1e-13 * scale) {
    return 0;
  }
  const int digits = 13 - static_cast<int>(std::log10(scale / std::abs(number)));
  return std::strtod(fmt::format("{:.{}e}", number, digits).c_str(), nullptr);
}

}  // namespace

bool is_range(const SettingsTree& table) {
  return std::any_of(table.begin(), table.end(), [](const auto& entry) {
    return (entry.first == "from" || entry.first == "to") && entry.second.empty() &&
           !std::holds_alternative<Value::List>(entry.second.data().data);
  });
}

ValueRange::ValueRange(const SettingsTree& table, const std::string& key)
    : origin_(table.data().origin) {
  const std::string name = "the range of " + key;
  const Section range(table, name, {"from", "to", "step", "count", "spacing"});
  const std::string start = plain_text(range.required("from"));
  Quantity first;
  try {
    first = parse_quantity(start);
  } catch (const InputError& error) {
    range.refuse("from", fmt::format("cannot be read. {}", error.what()));
  }
  const auto number = [&](const std::string& part) {
    return convert(range.quantity(part, first.unit), {}, parse_unit(first.unit));
  };
  unit_ = first.unit;
  from_ = first.number;
  to_ = number("to");

  if ((range.find("step") == nullptr) == (range.find("count") == nullptr)) {
    throw InputError(origin_, name + " needs either 'step' or 'count'.");
  }
  const std::string spacing = range.text("spacing", "linear");
  geometric_ = spacing == "log";
  if (!geometric_ && spacing != "linear") {
    range.refuse("spacing", "is not known." + suggestion(spacing, {"linear", "log"}));
  }
  if (geometric_ && (range.find("step") != nullptr || !std::isfinite(std::log(to_ / from_)))) {
    range.refuse("spacing", "needs a 'count', and ends that have one sign and are not zero.");
  }
  const double steps = range.find("count") != nullptr
                           ? static_cast<double>(range.count("count", 2) - 1)
                           : (to_ - from_) / number("step");
  if (!std::isfinite(to_ - from_)) {
    range.refuse("to", "is too far from 'from'.");
  }
  if (!(steps >= 0 && std::isfinite(steps))) {
    range.refuse("step", "never leads from 'from' to 'to'.");
  }
  if (steps >= most_runs_in_a_study) {
    throw InputError(origin_, fmt::format("{} is past the limit of {} runs in a study.", name,
                                          most_runs_in_a_study));
  }
  last_ = std::lround(steps);
  if (std::abs(steps - static_cast<double>(last_)) > 1e-6) {
    range.refuse("step", fmt::format("does not end on 'to', which is {:.6g} steps away.", steps));
  }
}

Value::List ValueRange::values() const {
  Value::List values;
  for (std::size_t i = 0; i <= last_; ++i) {
    const double part = i == 0 ? 0 : static_cast<double>(i) / static_cast<double>(last_);
    const double exact =
        geometric_ ? from_ * std::pow(to_ / from_, part) : from_ + part * (to_ - from_);
    const double scale = geometric_ ? std::abs(exact) : std::max(std::abs(from_), std::abs(to_));
    const double value = i == 0 ? from_ : i == last_ ? to_ : as_typed(exact, scale);
    Value& item = values.emplace_back(Value{value, origin_});
    if (!unit_.empty()) {
      item.data = fmt::format("{} {}", value, unit_);
    } else if (value == std::floor(value) && std::abs(value) < 0x1p53) {
      item.data = static_cast<std::int64_t>(value);
    }
  }
  return values;
}

}  // namespace chyle
