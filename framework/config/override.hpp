#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>
#include <string>
#include <vector>

namespace chyle {

/// What follows --set.
struct Override {
  std::vector<std::string> key;  ///< Its parts between dots.
  SettingsTree value;            ///< A value, or an inline table.
};

/// Reads "KEY=VALUE", where VALUE is TOML or else bare text. Throws an InputError.
[[nodiscard]] Override parse_override(const std::string& argument);

}  // namespace chyle
