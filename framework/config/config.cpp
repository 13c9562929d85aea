#include "config/config.hpp"

#include <fmt/format.h>

#include <chyle/paths.hpp>
#include <set>

#include "config/layers.hpp"
#include "config/measured_table.hpp"
#include "config/parameters.hpp"
#include "config/quantity.hpp"
#include "config/ranges.hpp"
#include "config/template.hpp"
#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"
#include "config/tree.hpp"

namespace chyle {
namespace {

const SettingsTree& child_or_empty(const SettingsTree& tree, const std::string& key) {
  static const SettingsTree empty;
  const SettingsTree* found = child(tree, key);
  return found != nullptr ? *found : empty;
}

void expand(SettingsTree& table, Parameters& parameters, const std::string& path) {
  for (auto& [key, node] : table) {
    node.data() = parameters.expand(node.data(), path + key);
    expand(node, parameters, path + key + ".");
  }
}

/// Puts back each ${...} that still gives the value which stands in its place. `not_si` gets the
/// keys that would mean something else in a file that says units = "SI".
void restore(SettingsTree& table, const SettingsTree& written, Parameters& parameters,
             const std::string& path, Value::List& not_si) {
  for (auto& [key, node] : table) {
    const SettingsTree& typed = child_or_empty(written, key);
    Value expanded = parameters.expand(typed.data(), path + key);
    const bool same = toml_value(expanded) == toml_value(node.data());
    bool has_dimension = false;
    for_each_value(expanded,
                   [&](const Value& item) { has_dimension |= item.annotation != nullptr; });
    if (same && has_dimension) {
      not_si.push_back({path + key});
    }
    node.data().data = same ? typed.data().data : escaped(node.data()).data;
    restore(node, typed, parameters, path + key + ".", not_si);
  }
}

void expand_home_folders(SettingsTree& tree) {
  if (const auto found = tree.find("plugin_path"); found != tree.not_found()) {
    for_each_value(found->second, [](Value& value) {
      if (auto* text = std::get_if<std::string>(&value.data)) {
        *text = typed_path(*text).string();
      }
    });
  }
}

void warn_of_unread(const Parameters& parameters, std::vector<Warning>& warnings) {
  for (const std::string& name : parameters.unread()) {
    warnings.push_back(
        {.code = "unread_parameter",
         .place = name,
         .what = fmt::format("No setting reads the parameter {}, so its value has no effect on the "
                             "run. An override may have replaced the setting that read it.",
                             name),
         .advice = fmt::format("Use ${{{0}}} in a setting, or remove the parameter: --set "
                               "{0}=false does that, and so does {0} = false in an including file.",
                               name)});
  }
}

/// Reads the measured tables, and hands them to each value that may be a formula.
void attach_tables(Config& config, const Parameters& parameters) {
  const auto tables = std::make_shared<const MeasuredTables>(config.tree);
  const auto annotation = std::make_shared<const Annotation>(Annotation{.tables = tables});
  std::set<std::string> unread(tables->names.begin(), tables->names.end());
  std::erase_if(unread, [&](const std::string& name) { return parameters.reads_table(name); });
  for (auto& [key, node] : config.tree) {
    if (key == "table" || key == "title") {
      continue;
    }
    for_each_value(node, [&](Value& value) {
      const auto* text = std::get_if<std::string>(&value.data);
      if (text == nullptr || tables->list.empty()) {
        return;
      }
      value.annotation = annotation;
      const bool calls = text->find('(') != std::string::npos;
      std::erase_if(unread, [&](const std::string& name) {
        return calls ? holds_word(*text, name) : *text == name;
      });
    });
  }
  for (const std::string& name : unread) {
    config.warnings.push_back(
        {.code = "unread_table",
         .place = "table." + name,
         .what =
             fmt::format("No formula reads the table {}, so it has no effect on the run.", name),
         .advice = fmt::format("Use {0}(t) in a formula, or drop it by table.{0} = false.", name)});
  }
}

std::vector<std::string> typed_units(const std::vector<Parameter>& parameters,
                                     const std::vector<std::string>& overrides) {
  std::vector<std::string> units;
  for (const std::string& argument : overrides) {
    const std::size_t equals = argument.find('=');
    const auto quantity = split_quantity(argument.substr(equals + 1));
    if (quantity &&
        std::ranges::count(parameters, argument.substr(0, equals), &Parameter::name) > 0) {
      units.push_back(quantity->unit);
    }
  }
  std::ranges::transform(parameters, std::back_inserter(units), &Parameter::unit);
  std::erase(units, "");
  return units;
}

bool any_si(const SettingsTree& tree) {
  return tree.data().si || std::any_of(tree.begin(), tree.end(),
                                       [](const auto& entry) { return any_si(entry.second); });
}

}  // namespace

Config load_config(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                   const std::function<void(Value&)>& locate) {
  Layers layers;
  layers.add_file(file);
  for (const std::string& argument : overrides) {
    layers.add_override(argument);
  }
  Config config;
  config.written.swap(layers.tree());
  if (locate) {
    for_each_value(config.written, locate);
  }
  Parameters parameters(child_or_empty(config.written, "parameters"),
                        child(config.written, "table"));
  config.parameters = parameters.list();
  config.typed_units = typed_units(config.parameters, overrides);
  config.tree = config.written;
  config.tree.erase("parameters");
  expand(config.tree, parameters, "");
  expand_home_folders(config.tree);
  config.warnings = parameters.warnings();
  SettingsTree ranges = child_or_empty(config.tree, "ranges");
  for (const std::string& name : keys_of(&ranges)) {
    if (parameters.is_formula(name)) {
      ranges.erase(name);
    }
  }
  for (Warning& warning : check_ranges(ranges, config.parameters)) {
    config.warnings.push_back(std::move(warning));
  }
  config.tree.erase("ranges");
  warn_of_unread(parameters, config.warnings);
  attach_tables(config, parameters);
  return config;
}

std::string resolved_text(const Config& config) {
  const SettingsTree& declared = child_or_empty(config.written, "parameters");
  Parameters parameters(declared, child(config.written, "table"));
  SettingsTree document = config.tree;
  if (const auto* ranges = child(config.written, "ranges")) {
    expand(document.push_front({"ranges", *ranges})->second, parameters, "ranges.");
  }
  const bool si = any_si(document);
  Value::List not_si;
  restore(document, config.written, parameters, "", not_si);
  if (!declared.empty()) {
    document.push_front({"parameters", declared});
  }
  // Other values from files that do not say so have their units already, and keep their meaning.
  if (si && !not_si.empty()) {
    document.push_front({"not_si", SettingsTree(Value{not_si})});
  }
  if (si) {
    document.push_front({"units", SettingsTree(Value{std::string("SI")})});
  }
  return toml_document(document);
}

}  // namespace chyle
