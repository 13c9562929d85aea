#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>
#include <chyle/warning.hpp>
#include <filesystem>
#include <string>
#include <vector>

namespace chyle {

/// An entry of [parameters], after any override.
struct Parameter {
  std::string name;
  double value = 0;  ///< In `unit`.
  std::string unit;  ///< As it was declared; empty for a pure number.
};

/// A config with its includes, overrides, parameters and ${...} applied.
struct Config {
  SettingsTree tree;  ///< Without `include`, `units`, [parameters] and [ranges].
  std::vector<Parameter> parameters;
  SettingsTree written;  ///< With those tables, and each ${...} as it was typed.
  /// The units in which the parameters were typed; those of overrides come first.
  std::vector<std::string> typed_units;
  std::vector<Warning> warnings;  ///< What the text alone puts in doubt. The run takes them over.
};

/// Each override is "KEY=VALUE", as after --set. `locate` may give a value another folder for its
/// relative paths. Throws an InputError.
[[nodiscard]] Config load_config(const std::filesystem::path& file,
                                 const std::vector<std::string>& overrides = {},
                                 const std::function<void(Value&)>& locate = {});

/// One TOML file that needs no other, and loads to the same values, bit for bit. A value keeps
/// its ${...} unless it has been changed in `tree`.
[[nodiscard]] std::string resolved_text(const Config& config);

/// Units by UDUNITS-2, and formulas by muParser.
[[nodiscard]] const Notation& notation();

}  // namespace chyle
