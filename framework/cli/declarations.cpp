#include "cli/declarations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kernel/tables.hpp"

namespace chyle {

std::string form_of(const Setting& setting) {
  constexpr std::array<const char*, std::variant_size_v<Setting::Target>> forms{
      "true or false", "whole number",     "number",          "text",
      "file",          "[x, y]",           "places",          "numbers",
      "texts",         "formula",          "[x, y] formulas", "region",
      "schedule",      "points or places", "scalar",          "formula",
      "relations"};
  std::string form = forms.at(setting.target.index());
  if (form.starts_with("[x, y]") && dimensions > 2) {
    form.insert(5, ", z");
  }
  if (setting.names_table) {
    form = "table's name";
  } else if (form == "formula" && setting.variables.empty()) {
    form = "relation";
  } else if (form.find("formula") != std::string::npos) {
    form += fmt::format(" of {}", fmt::join(setting.variables, ", "));
  }
  if (!setting.unit.empty()) {
    form += " in " + setting.unit;
  }
  if (std::isfinite(setting.lowest)) {
    form += fmt::format(", {} {:g}", setting.excludes_lowest ? "more than" : "at least",
                        setting.lowest);
  }
  if (std::isfinite(setting.highest)) {
    form += fmt::format(", at most {:g}", setting.highest);
  }
  if (!setting.choices.empty()) {
    form = fmt::format("{}\"{}\"", form == "text" ? "" : form + ", or ",
                       fmt::join(setting.choices, "\" or \""));
  }
  return form;
}

std::string default_of(const Setting& setting) {
  if (setting.required) {
    return "required";
  }
  // A value outside the setting's range only marks it as left out.
  const auto allowed = [&](double value) {
    return std::isfinite(value) &&
           (setting.excludes_lowest ? value > setting.lowest : value >= setting.lowest);
  };
  const std::string value = std::visit(
      [&]<class T>(const T* target) -> std::string {
        if constexpr (std::is_same_v<T, bool>) {
          return fmt::format("{}", *target);
        } else if constexpr (std::is_arithmetic_v<T>) {
          const auto number = static_cast<double>(*target);
          if (std::isnan(number) && !setting.choices.empty()) {
            return '"' + setting.choices.front() + '"';
          }
          return allowed(number) ? fmt::format("{:g}", number) : "";
        } else if constexpr (std::is_same_v<T, std::string>) {
          return target->empty() ? "" : '"' + *target + '"';
        } else if constexpr (std::is_same_v<T, Vector>) {
          return allowed(target->x()) ? fmt::format("[{:g}]", fmt::join(*target, ", ")) : "";
        } else if constexpr (std::is_same_v<T, Formula>) {
          return target->evaluate && target->used.empty() ? fmt::format("{:g}", (*target)(0)) : "";
        } else {
          return "";
        }
      },
      setting.target);
  return value.empty() ? "optional" : "default " + value;
}

void for_each_kernel_table(const std::function<void(const std::string&, const Schema&)>& visit) {
  const auto show = [&](const std::string& name, auto settings) {
    Schema schema;
    settings.declare(schema);
    visit(name, schema);
  };
  show("domain", tables::Domain{});
  show("fluid", tables::Fluid{});
  show("time", tables::Time{});
  show("coupling", tables::Coupling{});
  show("output", tables::Output{});
  show("checkpoint", tables::Checkpoint{});
  show("diagnostic", tables::Diagnostic{});
}

}  // namespace chyle
