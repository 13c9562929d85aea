#pragma once

#include <chyle/plugin.hpp>
#include <filesystem>
#include <vector>

namespace chyle {

/// The types that plugins offer. Of two with one name, the first in the search order is used.
class Catalog {
public:
  struct Entry {
    Type type;
    std::filesystem::path library;  ///< Or a script.
  };

  /// Registers the types of a plugin that is a script. Empty where there is no interpreter.
  static inline std::function<void(const std::filesystem::path&, Registry&)> load_script;

  /// Takes the `given` types. Then searches these folders and scripts, which must exist, then
  /// CHYLE_PLUGIN_PATH, then our own.
  explicit Catalog(const std::vector<std::filesystem::path>& folders,
                   const std::vector<Type>& given = {});

  /// Throws an InputError that names the nearest type and the folders searched.
  [[nodiscard]] const Entry& find(Kind kind, const std::string& name, const Origin& origin) const;

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<std::filesystem::path>& folders() const { return folders_; }
  /// Libraries that were refused, and types that were offered twice.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

private:
  void search(const std::filesystem::path& folder);
  void load(const std::filesystem::path& library);
  /// What to use in place of a type that only the other dimension has; or nothing.
  [[nodiscard]] std::string advice_if_elsewhere(Kind kind, const std::string& name) const;
  void add(const Type& type, const std::filesystem::path& library);

  std::vector<Entry> entries_;
  std::vector<std::filesystem::path> folders_;
  std::vector<std::filesystem::path> elsewhere_;  ///< Libraries for the other dimension.
  std::vector<std::string> warnings_;
};

}  // namespace chyle
