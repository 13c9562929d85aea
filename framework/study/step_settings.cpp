#include "study/step_settings.hpp"

#include <fmt/format.h>

#include "config/quantity.hpp"
#include "config/toml_writer.hpp"
#include "study/section.hpp"

namespace chyle {

Value number_value(double number, const std::string& unit) {
  if (!unit.empty()) {
    return {fmt::format("{} {}", number, unit)};
  }
  return number == std::round(number) && number < 1e15 ? Value{static_cast<std::int64_t>(number)}
                                                       : Value{number};
}

Assignment assign(const std::string& key, Value value) {
  value.origin = {"--set " + key};
  return {key, SettingsTree(value)};
}

std::string text_at(const Config& config, const std::string& key) {
  const auto node = config.tree.get_child_optional(key);
  return node ? toml_inline(*node) : "";
}

Assignment scaled(const Config& config, const std::string& key, double own, double by,
                  const std::string& unit) {
  const auto typed = config.tree.get_child_optional(key);
  const auto quantity = typed ? split_quantity(plain_text(typed->data())) : std::nullopt;
  return assign(key, quantity && !quantity->unit.empty()
                         ? number_value(quantity->number * by, quantity->unit)
                         : number_value(own * by, unit));
}

void for_each_tolerance(const Config& config, const Type& stepper,
                        const std::function<void(const std::string&, double, double)>& visit) {
  stepper.describe([&](const Schema& schema) {
    for (const Setting& setting : schema.settings()) {
      double* const* usual = std::get_if<double*>(&setting.target);
      if (usual == nullptr || !setting.name.ends_with("tolerance")) {
        continue;
      }
      const auto typed = config.tree.get_child_optional("time." + setting.name);
      const double own = typed ? notation().quantity(typed->data(), setting.unit) : **usual;
      if (own > 0 && setting.unit.empty()) {
        visit("time." + setting.name, own, setting.highest);
      }
    }
  });
}

void for_each_lag(const Config& config, const Experiment& experiment,
                  const std::function<void(const std::string&, double)>& visit) {
  for (const Member* source : experiment.model->all(Kind::source)) {
    const auto refresh = config.tree.get_child_optional(source->key + ".refresh");
    try {
      if (const double lag = refresh ? notation().quantity(refresh->data(), "s") : 0; lag > 0) {
        visit(source->key + ".refresh", lag);
      }
    } catch (const InputError&) {
      continue;  // a plugin's own `refresh`, which is no time
    }
  }
}

}  // namespace chyle
