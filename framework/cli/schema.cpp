#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/declarations.hpp"
#include "cli/load_plugins.hpp"
#include "kernel/tables.hpp"

// No key is required, since a file may only add to one that it includes. Any value may be text,
// since that is how units and ${...} are written.

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

Json shape_of(const Setting& setting) {
  const auto types = [](std::initializer_list<std::string> names) {
    return Json{{"type", std::vector(names)}};
  };
  return std::visit(
      [&]<class T>(T*) -> Json {
        if constexpr (std::is_same_v<T, bool>) {
          return types({"boolean", "string"});
        } else if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, Formula>) {
          Json shape = types({std::is_same_v<T, int> ? "integer" : "number", "string"});
          if (std::isfinite(setting.lowest)) {
            shape[setting.excludes_lowest ? "exclusiveMinimum" : "minimum"] = setting.lowest;
          }
          if (std::isfinite(setting.highest)) {
            shape["maximum"] = setting.highest;
          }
          return shape;
        } else if constexpr (std::is_same_v<T, std::string>) {
          if (setting.choices.empty()) {
            return types({"string"});
          }
          const Json expression{{"type", "string"}, {"pattern", R"(\$\{)"}};
          return {{"anyOf", Json::array({Json{{"enum", setting.choices}}, expression})}};
        } else if constexpr (std::is_same_v<T, Vector> || std::is_same_v<T, VectorFormula>) {
          Json shape = types({"array", "string"});
          shape["minItems"] = shape["maxItems"] = dimensions;
          return shape;
        } else if constexpr (std::is_same_v<T, Deferred>) {
          return types({"number", "string"});
        } else if constexpr (std::is_same_v<T, std::vector<double>>) {
          return types({"array", "number", "string"});
        } else if constexpr (std::is_same_v<T, std::filesystem::path> || std::is_pointer_v<T>) {
          return types({"string"});
        } else {
          return types({"array", "string"});
        }
      },
      setting.target);
}

Json properties_of(const Schema& schema) {
  Json properties = Json::object();
  for (const Setting& setting : schema.settings()) {
    // False drops a key of an included file.
    const Json shape{{"anyOf", Json::array({shape_of(setting), Json{{"const", false}}})}};
    Json& property = properties[setting.name] = shape;
    property["description"] =
        fmt::format("{} ({}; {})", setting.help, form_of(setting), default_of(setting));
    if (!setting.older_name.empty()) {
      properties[setting.older_name] = shape;
      properties[setting.older_name]["description"] = "An older name of " + setting.name + ".";
      properties[setting.older_name]["deprecated"] = true;
    }
  }
  return properties;
}

Json closed_table(const Json& properties) {
  // False drops a key of an included file, which may be one of another type.
  const Json dropped{{"const", false}};
  return {{"type", "object"}, {"properties", properties}, {"additionalProperties", dropped}};
}

/// A table with the kernel's keys, `shared`, and those of whichever type it names.
Json typed_table(const Catalog& catalog, Kind kind, const Json& shared) {
  std::map<std::string, Json> cases;
  for (const Catalog::Entry& entry : catalog.entries()) {
    const Type& type = entry.type;
    if (type.kind != kind) {
      continue;
    }
    Json properties;
    type.describe([&](const Schema& schema) { properties = properties_of(schema); });
    for (const auto& item : shared.items()) {
      properties[item.key()] = true;
    }
    Json& one = cases[type.name];
    one["description"] = type.summary;
    one["if"]["properties"]["type"]["const"] = type.name;
    if (!type.former_name.empty()) {
      one["if"]["properties"]["type"] = {{"enum", Json::array({type.name, type.former_name})}};
    }
    one["if"]["type"] = "object";
    one["if"]["required"] = Json::array({"type"});
    one["then"] = closed_table(properties);
  }
  Json table{{"properties", shared}};
  table["anyOf"] = Json::array({Json{{"type", "object"}}, Json{{"const", false}}});
  for (const auto& [name, one] : cases) {
    table["properties"]["type"]["examples"].push_back(name);  // other plugins may offer more
    table["allOf"].push_back(one);
  }
  return table;
}

template <class Table>
Json properties_of_table() {
  Table table;
  Schema schema;
  table.declare(schema);
  return properties_of(schema);
}

}  // namespace

int schema_command(const std::vector<std::string>& plugin_paths) {
  const Catalog catalog = load_plugins(plugin_paths);
  Json top = properties_of_table<tables::Top>();
  top["include"] = {{"type", Json::array({"array", "string"})},
                    {"description", "Configs that this one adds to. (files; optional)"}};
  top["units"] = {{"const", "SI"},
                  {"description", "This file's bare numbers are in SI units. (\"SI\"; optional)"}};
  top["parameters"] = {{"type", "object"},
                       {"description", "Values for ${...} and --set. (table; optional)"}};
  top["ranges"] = {{"type", "object"},
                   {"description", "For a parameter: from, to and advice. (table; optional)"}};
  top["table"] = {{"type", "object"},
                  {"description", "CSV files that formulas read, by name. (table; optional)"}};
  top["not_si"] = {{"type", "array"},
                   {"description", "Keys that `units` does not cover. (keys; optional)"}};
  top["accept"] = {{"type", "object"},
                   {"description", "For a warning's code: why it is fine here. (table; optional)"}};

  const std::map<std::string, Kind> single{
      {"fluid", Kind::fluid}, {"time", Kind::stepper}, {"coupling", Kind::coupling}};
  for_each_kernel_table([&](const std::string& name, const Schema& schema) {
    const Json shared = properties_of(schema);
    if (single.contains(name)) {
      top[name] = typed_table(catalog, single.at(name), shared);
    } else if (name != name_of(Kind::diagnostic)) {
      top[name] = closed_table(shared);
    }
  });
  for (const Kind kind : {Kind::structure, Kind::scalar, Kind::schedule, Kind::part, Kind::network,
                          Kind::force, Kind::source, Kind::diagnostic}) {
    const Json shared = kind == Kind::diagnostic ? properties_of_table<tables::Diagnostic>()
                                                 : properties_of_table<tables::Named>();
    top[std::string(name_of(kind))] = {
        {"type", "object"}, {"additionalProperties", typed_table(catalog, kind, shared)}};
  }

  Json whole{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "A Chyle config"}};
  whole.update(closed_table(top));
  fmt::print("{}\n", whole.dump(1));
  return 0;
}

}  // namespace chyle
