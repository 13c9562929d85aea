#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>
#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace chyle {

/// Lays a config's files and overrides on top of each other, key by key. Throws InputErrors.
class Layers {
public:
  /// Adds what the file includes, and then the file. No file is added twice.
  void add_file(const std::filesystem::path& file);

  /// Adds "KEY=VALUE".
  void add_override(const std::string& argument);

  /// With [parameters] and ${...}, but without `include` and `units`.
  [[nodiscard]] SettingsTree& tree() { return tree_; }

private:
  void include(const Value& name);
  void lay_over(const SettingsTree& layer);
  void note_unread_parameters(const SettingsTree& layer, bool includes);
  [[nodiscard]] bool names_parameter(const std::string& name, const Origin& origin) const;

  SettingsTree tree_;
  std::vector<std::filesystem::path> open_;  ///< The chain of includes, as they were named.
  std::set<std::filesystem::path> added_;
  bool si_ = false;  ///< Whether the last file has units = "SI".
  /// New parameters, each with the error that is due if no later file reads it either.
  std::vector<std::pair<std::string, std::string>> unread_;
};

}  // namespace chyle
