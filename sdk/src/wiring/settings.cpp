#include <chyle/settings.hpp>
#include <stdexcept>

namespace CHYLE_SPACE {

Setting& Setting::optional() {
  required = false;
  return *this;
}

Setting& Setting::positive() {
  lowest = 0;
  excludes_lowest = true;
  return *this;
}

Setting& Setting::at_least(double value) {
  lowest = value;
  excludes_lowest = false;
  return *this;
}

Setting& Setting::at_most(double value) {
  highest = value;
  return *this;
}

Setting& Setting::one_of(std::vector<std::string> words) {
  choices = std::move(words);
  return *this;
}

Setting& Setting::of(std::vector<std::string> names) {
  variables = std::move(names);
  return *this;
}

Setting& Setting::formerly(std::string name) {
  older_name = std::move(name);
  return *this;
}

Setting& Schema::declare(std::string name, Setting::Target target, std::string unit,
                         std::string help) {
  for (const Setting& setting : settings_) {
    if (setting.name == name) {
      throw std::logic_error("The setting '" + name + "' is declared twice, or is the kernel's.");
    }
  }
  return settings_.emplace_back(Setting{std::move(name), target, std::move(unit), std::move(help)});
}

}  // namespace CHYLE_SPACE
