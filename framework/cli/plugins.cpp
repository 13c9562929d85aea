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

/// Jobs come in the order of their first kinds, then types that name none, and last those for
/// imports.
void print_list(const Catalog& catalog) {
  std::vector<const Type*> types;
  std::map<std::string, Kind> first_kinds;
  for (const auto& [type, library] : catalog.entries()) {
    types.push_back(&type);
    Kind& first = first_kinds.try_emplace(type.job, type.kind).first->second;
    first = std::min(first, type.kind);
  }
  std::ranges::sort(types, {}, [&](const Type* type) {
    return std::tuple(type->job.starts_with("Imported"), type->job.empty(), first_kinds[type->job],
                      type->job, type->kind, type->preferred.empty(), type->name);
  });
  fmt::print("Each type, by its job, with its kind. `chyle plugins TYPE` gives its settings.\n{}\n",
             dimensions == 2 ? "These are for flat configs. For 3D, add --3d."
                             : "These are for 3D configs.");
  for (const Type* last = nullptr; const Type* type : types) {
    if (last == nullptr || type->job != last->job) {
      fmt::print("\n{}\n", type->job.empty() ? "Other" : type->job);
    }
    fmt::print("  {:<21} {:<11}{}\n", type->name, name_of(type->kind), type->summary);
    if (!type->preferred.empty()) {
      fmt::print("{:35}Prefer it {}.\n", "", type->preferred);
    }
    last = type;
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
    if (type.name == name || type.former_name == name) {
      names.push_back(name);
      fmt::print("{}, a {} from {}\n{}\n", type.name, name_of(type.kind), library.string(),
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
