#include "run/acceptances.hpp"

#include <fmt/format.h>

#include <chyle/text.hpp>

#include "config/tree.hpp"

namespace chyle {
namespace {

std::string reason_in(const SettingsTree& entry, const std::string& key) {
  const auto* text = std::get_if<std::string>(&entry.data().data);
  if (text == nullptr || trimmed(*text).empty()) {
    throw InputError(entry.data().origin,
                     fmt::format("{} needs a reason in quotes, which the report then shows.", key));
  }
  return *text;
}

}  // namespace

Acceptances::Acceptances(const Config& config) {
  const SettingsTree* table = child(config.tree, "accept");
  if (table == nullptr) {
    return;
  }
  if (!std::holds_alternative<std::monostate>(table->data().data)) {
    throw InputError(table->data().origin,
                     R"(accept must be a table of reasons, as in accept.leak = "why it is fine".)");
  }
  for (const auto& [code, entry] : *table) {
    add(code, "", entry);
  }
}

/// A place with dots in it, such as pump.cmfr, comes as tables within tables.
void Acceptances::add(const std::string& code, const std::string& place,
                      const SettingsTree& entry) {
  if (!std::holds_alternative<std::monostate>(entry.data().data)) {
    const std::string key = "accept." + code + (place.empty() ? "" : ".") + place;
    entries_.push_back({code, place, reason_in(entry, key)});
  }
  for (const auto& [name, inner] : entry) {
    add(code, place.empty() ? name : fmt::format("{}.{}", place, name), inner);
  }
}

std::string Acceptances::reason_for(const std::string& code, const std::string& place) const {
  for (const Entry& entry : entries_) {
    if (entry.code == code && (entry.place.empty() || entry.place == place)) {
      return entry.reason;
    }
  }
  return {};
}

}  // namespace chyle
