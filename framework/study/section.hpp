#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>
#include <optional>
#include <string>
#include <vector>

namespace chyle {

/// A table of a study file that may hold only certain keys. Every fault is an InputError.
class Section {
public:
  Section(const SettingsTree& table, std::string name, const std::vector<std::string>& keys);

  [[nodiscard]] const SettingsTree* find(const std::string& key) const;
  [[nodiscard]] const Value& required(const std::string& key) const;

  /// The value, which must be text, if the key is there.
  [[nodiscard]] std::optional<Value> text_value(const std::string& key) const;
  [[nodiscard]] std::string text(const std::string& key, const std::string& usual) const;
  [[nodiscard]] std::size_t count(const std::string& key, std::size_t least) const;
  /// In SI units.
  [[nodiscard]] double quantity(const std::string& key, const std::string& unit) const;
  /// The tables of [[key]]. A lone [key] counts as one.
  [[nodiscard]] std::vector<const SettingsTree*> tables(const std::string& key) const;

  [[noreturn]] void refuse(const std::string& key, const std::string& why) const;

private:
  const SettingsTree& table_;
  std::string name_;
};

/// Throws unless `node` is one table.
void require_table(const SettingsTree& node, const std::string& name);

/// Text as it is, and any other value as TOML.
[[nodiscard]] std::string plain_text(const Value& value);

}  // namespace chyle
