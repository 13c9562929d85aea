#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>

namespace chyle {

/// Null if there is none. Unlike `get_child`, it does not split the key at dots.
[[nodiscard]] inline const SettingsTree* child(const SettingsTree& tree, const std::string& key) {
  const auto found = tree.find(key);
  return found == tree.not_found() ? nullptr : &found->second;
}

/// None if `table` is null.
[[nodiscard]] inline std::vector<std::string> keys_of(const SettingsTree* table) {
  std::vector<std::string> keys;
  if (table != nullptr) {
    for (const auto& entry : *table) {
      keys.push_back(entry.first);
    }
  }
  return keys;
}

/// `false` drops a table or a key.
[[nodiscard]] inline bool is_false(const SettingsTree& node) {
  const auto* flag = std::get_if<bool>(&node.data().data);
  return flag != nullptr && !*flag;
}

/// Calls `change` on a value, and on each item if it is a list.
template <class Change>
void for_each_value(Value& value, const Change& change) {
  change(value);
  if (auto* list = std::get_if<Value::List>(&value.data)) {
    for (Value& item : *list) {
      for_each_value(item, change);
    }
  }
}

/// The same for a table's own value, and for all in it.
template <class Change>
void for_each_value(SettingsTree& tree, const Change& change) {
  for_each_value(tree.data(), change);
  for (auto& entry : tree) {
    for_each_value(entry.second, change);
  }
}

}  // namespace chyle
