#include "study/section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/text.hpp>

#include "config/config.hpp"
#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"

namespace chyle {

Section::Section(const SettingsTree& table, std::string name, const std::vector<std::string>& keys)
    : table_(table), name_(std::move(name)) {
  require_table(table, name_);
  for (const auto& [key, node] : table) {
    if (std::ranges::find(keys, key) == keys.end()) {
      throw InputError(node.data().origin, fmt::format("{} has no key '{}'.{}", name_, excerpt(key),
                                                       suggestion(key, keys)));
    }
  }
}

const SettingsTree* Section::find(const std::string& key) const {
  const auto found = table_.find(key);
  return found == table_.not_found() ? nullptr : &found->second;
}

const Value& Section::required(const std::string& key) const {
  if (find(key) == nullptr) {
    throw InputError(table_.data().origin, fmt::format("{} needs '{}'.", name_, key));
  }
  return find(key)->data();
}

std::optional<Value> Section::text_value(const std::string& key) const {
  if (find(key) == nullptr) {
    return std::nullopt;
  }
  if (!std::holds_alternative<std::string>(required(key).data)) {
    refuse(key, "needs text, in quotes.");
  }
  return required(key);
}

std::string Section::text(const std::string& key, const std::string& usual) const {
  const auto value = text_value(key);
  return value ? plain_text(*value) : usual;
}

std::size_t Section::count(const std::string& key, std::size_t least) const {
  const auto* whole = std::get_if<std::int64_t>(&required(key).data);
  if (whole == nullptr || *whole < static_cast<std::int64_t>(least)) {
    refuse(key, fmt::format("needs a whole number, {} or more.", least));
  }
  return static_cast<std::size_t>(*whole);
}

double Section::quantity(const std::string& key, const std::string& unit) const {
  const Value& value = required(key);
  try {
    return notation().quantity(value, unit);
  } catch (const InputError& error) {
    refuse(key, error.what());
  }
}

std::vector<const SettingsTree*> Section::tables(const std::string& key) const {
  const SettingsTree* node = find(key);
  if (node == nullptr) {
    return {};
  }
  if (const auto* list = std::get_if<Value::List>(&node->data().data); list && list->empty()) {
    return {};
  }
  if (!is_table_array(*node)) {
    return {node};
  }
  std::vector<const SettingsTree*> all;
  for (const auto& entry : *node) {
    all.push_back(&entry.second);
  }
  return all;
}

void Section::refuse(const std::string& key, const std::string& why) const {
  throw InputError(required(key).origin, fmt::format("'{}' in {} {}", key, name_, why));
}

void require_table(const SettingsTree& node, const std::string& name) {
  if (!is_table(node) || is_table_array(node)) {
    throw InputError(node.data().origin, fmt::format("{} must be one table of keys and values, but "
                                                     "is {}.",
                                                     name, excerpt(toml_inline(node))));
  }
}

std::string plain_text(const Value& value) {
  const auto* text = std::get_if<std::string>(&value.data);
  return text != nullptr ? *text : toml_value(value);
}

}  // namespace chyle
