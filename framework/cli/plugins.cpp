#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/declarations.hpp"
#include "cli/load_plugins.hpp"

namespace chyle {
namespace {

void print_settings(const Schema& schema) {
  for (const Setting& setting : schema.settings()) {
    fmt::print("  {} ({}; {})\n      {}\n", setting.name, form_of(setting), default_of(setting),
               setting.help);
  }
}

void print_list(const Catalog& catalog) {
  for (int index = 0; index <= static_cast<int>(Kind::diagnostic); ++index) {
    const auto kind = static_cast<Kind>(index);
    fmt::print("{}\n", name_of(kind));
    for (const auto& [type, library] : catalog.entries()) {
      if (type.kind == kind) {
        fmt::print("  {:<22}{}\n", type.name, type.summary);
      }
    }
  }
  fmt::print("\nSearched:\n");
  for (const auto& folder : catalog.folders()) {
    fmt::print("  {}\n", folder.string());
  }
}

}  // namespace

int plugins_command(const std::string& name, const std::vector<std::string>& plugin_paths) {
  const Catalog catalog = load_plugins(plugin_paths);
  if (name.empty()) {
    print_list(catalog);
    return 0;
  }
  std::vector<std::string> names;
  for (const auto& [type, library] : catalog.entries()) {
    names.push_back(type.name);
    if (type.name == name) {
      fmt::print("{}, a {} from {}\n{}\n", name, name_of(type.kind), library.string(),
                 type.summary);
      type.describe(print_settings);
    }
  }
  for_each_kernel_table([&](const std::string& table, const Schema& schema) {
    names.push_back(table);
    if (table == name) {
      fmt::print("[{}], which the kernel reads\n", name);
      print_settings(schema);
    }
  });
  if (std::ranges::count(names, name) == 0) {
    throw InputError(fmt::format("No plugin offers a type '{}'.{}", name, suggestion(name, names)));
  }
  return 0;
}

}  // namespace chyle
