#include "config/config.hpp"

#include "config/layers.hpp"
#include "config/parameters.hpp"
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

/// Puts back each ${...} that still gives the value which stands in its place.
void restore(SettingsTree& table, const SettingsTree& written, Parameters& parameters) {
  for (auto& [key, node] : table) {
    const SettingsTree& typed = child_or_empty(written, key);
    const bool same = toml_value(parameters.expand(typed.data(), key)) == toml_value(node.data());
    node.data().data = same ? typed.data().data : escaped(node.data()).data;
    restore(node, typed, parameters);
  }
}

bool any_si(const SettingsTree& tree) {
  return tree.data().si || std::any_of(tree.begin(), tree.end(),
                                       [](const auto& entry) { return any_si(entry.second); });
}

}  // namespace

Config load_config(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  Layers layers;
  layers.add_file(file);
  for (const std::string& argument : overrides) {
    layers.add_override(argument);
  }
  Config config;
  config.written.swap(layers.tree());
  Parameters parameters(child_or_empty(config.written, "parameters"));
  config.parameters = parameters.list();
  config.tree = config.written;
  config.tree.erase("parameters");
  expand(config.tree, parameters, "");
  return config;
}

std::string resolved_text(const Config& config) {
  const SettingsTree& declared = child_or_empty(config.written, "parameters");
  Parameters parameters(declared);
  SettingsTree document = config.tree;
  restore(document, config.written, parameters);
  if (!declared.empty()) {
    document.push_front({"parameters", declared});
  }
  // Values from files that do not say so have their units already, and keep their meaning.
  if (any_si(config.tree)) {
    document.push_front({"units", SettingsTree(Value{std::string("SI")})});
  }
  return toml_document(document);
}

}  // namespace chyle
