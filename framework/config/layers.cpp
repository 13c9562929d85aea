#include "config/layers.hpp"

#include <fmt/format.h>

#include <chyle/paths.hpp>
#include <chyle/text.hpp>
#include <optional>

#include <chyle/characters.hpp>
#include "config/limits.hpp"
#include "config/override.hpp"
#include "config/parameter_value.hpp"
#include "config/parameters.hpp"
#include "config/template.hpp"
#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"
#include "config/tree.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

std::optional<Value> take(SettingsTree& tree, const std::string& key) {
  const auto* found = child(tree, key);
  if (found == nullptr) {
    return std::nullopt;
  }
  Value value = found->data();
  tree.erase(key);
  return value;
}

void mark_si(SettingsTree& tree, bool si) {
  for_each_value(tree, [&](Value& value) { value.si = si; });
}

/// A resolved config joins files with and without units = "SI". It lists the keys to which that
/// makes a difference.
void unmark_si(SettingsTree& layer, const Value& keys) {
  const auto* list = std::get_if<Value::List>(&keys.data);
  for (const Value& key : list != nullptr ? *list : Value::List{keys}) {
    const auto* text = std::get_if<std::string>(&key.data);
    if (text == nullptr || !layer.get_child_optional(*text)) {
      throw InputError(key.origin, fmt::format("not_si lists keys of this file, but {} is none.",
                                               excerpt(toml_value(key))));
    }
    mark_si(layer.get_child(*text), false);
  }
}

bool take_units(SettingsTree& layer) {
  const auto units = take(layer, "units");
  if (units && toml_value(*units) != "\"SI\"") {
    throw InputError(units->origin, fmt::format("units can only be \"SI\", in capitals, but is {}.",
                                                excerpt(toml_value(*units))));
  }
  return units.has_value();
}

void check_top_level(const SettingsTree& layer) {
  for (const auto& [key, node] : layer) {
    const std::string lower = lower_case(key);
    for (const std::string own : {"include", "parameters", "ranges", "units"}) {
      if (key != own && (lower == own || lower == own + "s" || lower + "s" == own)) {
        throw InputError(node.data().origin,
                         fmt::format("there is no key '{}'.{}", key, suggestion(key, {own})));
      }
    }
  }
}

/// Refuses the forms of TOML that a config does not use.
void check_shape(const SettingsTree& table, std::size_t depth = 0) {
  for (const auto& [key, node] : table) {
    const Origin& origin = node.data().origin;
    if (depth >= limits::nesting / 2) {  // the other half is for lists
      throw InputError(origin, fmt::format("the nesting of tables is past the limit of {} levels.",
                                           limits::nesting / 2));
    }
    if (is_table_array(node)) {
      throw InputError(origin, fmt::format("a config has no lists of tables. Give each table a "
                                           "name and single brackets, as in [{}.first].",
                                           excerpt(key)));
    }
    if (key.find('.') != std::string::npos) {
      throw InputError(origin, fmt::format("a name may not hold a dot. To reach into a table, "
                                           "write {} without quotes.",
                                           excerpt(key)));
    }
    check_shape(node, depth + 1);
  }
}

/// `path` is empty, or ends with a dot.
void merge(SettingsTree& base, const SettingsTree& layer, const std::string& path) {
  const bool only_tables = !path.empty() && !base.empty() &&
                           std::all_of(base.begin(), base.end(),
                                       [](const auto& entry) { return is_table(entry.second); });
  for (const auto& [key, node] : layer) {
    const auto found = base.find(key);
    if (path.empty() && key == "parameters" && !is_table(node)) {
      throw InputError(node.data().origin, "parameters must be a table: [parameters].");
    }
    if (found == base.not_found()) {
      if (is_false(node) && (only_tables || path == "parameters.")) {
        throw InputError(node.data().origin, fmt::format("there is no {}{} to drop.{}", path, key,
                                                         suggestion(key, keys_of(&base))));
      }
      base.push_back({key, node});
    } else if (path == "parameters." && !is_false(node)) {
      found->second.data() = in_declared_unit(key, base, node.data());
    } else if (is_table(node) && is_table(found->second)) {
      merge(found->second, node, path + key + ".");
    } else if (is_false(node) && !std::holds_alternative<bool>(found->second.data().data)) {
      base.erase(base.to_iterator(found));
    } else {
      found->second = node;
    }
  }
}

fs::path identity(const fs::path& file) {
  std::error_code failed;
  const fs::path real = fs::canonical(file, failed);
  return failed ? file : real;
}

}  // namespace

void Layers::add_file(const fs::path& file) {
  SettingsTree layer = read_toml(file);
  check_top_level(layer);
  check_shape(layer);
  const bool si = take_units(layer);
  added_.insert(identity(file));
  const auto includes = take(layer, "include");
  if (includes) {
    const auto* list = std::get_if<Value::List>(&includes->data);
    open_.push_back(file);
    for (const Value& name : list != nullptr ? *list : Value::List{*includes}) {
      include(name);
    }
    open_.pop_back();
  }
  note_unread_parameters(layer, includes.has_value());
  const auto exceptions = take(layer, "not_si");
  if (si) {
    mark_si(layer, true);
  }
  if (exceptions) {
    unmark_si(layer, *exceptions);
  }
  lay_over(layer);
  tree_.data() = layer.data();
  si_ = si;
  for (const auto& [name, complaint] : unread_) {
    if (open_.empty() && !mentions(tree_, name)) {
      throw InputError(complaint);
    }
  }
}

void Layers::include(const Value& name) {
  const auto* text = std::get_if<std::string>(&name.data);
  if (text == nullptr || text->empty() || text->find('\0') != std::string::npos) {
    throw InputError(name.origin, "include needs a file's name in quotes, or a list of them.");
  }
  const fs::path file = typed_path(*text, name.folder);
  std::error_code failed;
  if (!fs::is_regular_file(file, failed)) {
    throw InputError(name.origin, fmt::format("cannot include '{}': {}.{}", file.string(),
                                              failed ? failed.message() : "it is not a file",
                                              text->find('\\') == std::string::npos
                                                  ? ""
                                                  : " Write a Windows path with forward slashes."));
  }
  const fs::path real = identity(file);
  auto link = std::find_if(open_.begin(), open_.end(),
                           [&](const fs::path& other) { return identity(other) == real; });
  if (link != open_.end()) {
    std::string cycle;
    for (; link != open_.end(); ++link) {
      cycle += link->string() + " -> ";
    }
    throw InputError(name.origin,
                     fmt::format("the includes form a cycle: {}{}.", cycle, file.string()));
  }
  if (added_.contains(real)) {
    return;
  }
  if (open_.size() > limits::include_depth) {
    throw InputError(name.origin, fmt::format("the include depth is past the limit of {} files.",
                                              limits::include_depth));
  }
  if (added_.size() > limits::included_files) {
    throw InputError(name.origin, fmt::format("the config is past the limit of {} included files.",
                                              limits::included_files));
  }
  add_file(file);
}

/// A misspelt override would otherwise declare a new parameter, and change nothing. A file that
/// includes none may be a list of constants, so there only a name near a known one is suspect.
void Layers::note_unread_parameters(const SettingsTree& layer, bool includes) {
  const auto* known = child(tree_, "parameters");
  const auto* given = child(layer, "parameters");
  if (known == nullptr || given == nullptr || given->size() > limits::parameters) {
    return;
  }
  for (const auto& [name, node] : *given) {
    if (child(*known, name) != nullptr || is_false(node) || mentions(layer, name) ||
        mentions(tree_, name)) {
      continue;
    }
    const std::string advice = suggestion(name, keys_of(known));
    if (includes || advice.starts_with(" Did")) {
      const InputError error(
          node.data().origin,
          fmt::format("nothing reads the parameter '{}', and no included file declares it.{}",
                      excerpt(name), advice));
      unread_.emplace_back(name, error.what());
      if (unread_.size() > limits::parameters) {
        throw InputError(error);
      }
    }
  }
}

/// Throws if a name without dots is neither a parameter nor a key of the top level.
bool Layers::names_parameter(const std::string& name, const Origin& origin) const {
  auto names = keys_of(child(tree_, "parameters"));
  if (std::find(names.begin(), names.end(), name) != names.end()) {
    return true;
  }
  if (name == "title" || name == "plugin_path" || child(tree_, name) != nullptr) {
    return false;
  }
  if (lower_case(name) == "title") {
    names = {"title"};
  }
  throw InputError(origin, fmt::format("the config has no parameter '{}'.{} Other keys have dots, "
                                       "as in time.end.",
                                       excerpt(name), suggestion(name, names)));
}

void Layers::add_override(const std::string& argument) {
  auto [key, value] = parse_override(argument);
  const Origin origin = value.data().origin;
  if (key[0] == "include" || key[0] == "units") {
    throw InputError(origin, key[0] + " can be given only in a file.");
  }
  if (key[0] == "parameters") {
    if (key.size() != 2 || !names_parameter(key[1], origin)) {
      throw InputError(origin, "this is not a parameter. Set one by its name, as in NAME=VALUE.");
    }
  } else if (key.size() == 1 && !(is_table(value) && !value.empty()) &&
             names_parameter(key[0], origin)) {
    key.insert(key.begin(), "parameters");
  } else {
    // A bare number means here what it would mean in the file whose key or table it reaches.
    const SettingsTree* reached = &tree_;
    for (auto part = key.begin(); part != key.end() && child(*reached, *part) != nullptr; ++part) {
      reached = child(*reached, *part);
    }
    if (si_ || reached->data().si) {
      mark_si(value, true);
    }
  }
  SettingsTree layer;
  SettingsTree* node = &layer;
  for (const std::string& part : key) {
    node = &node->push_back({part, SettingsTree(Value{{}, origin})})->second;
  }
  node->swap(value);
  check_shape(layer);
  lay_over(layer);
}

void Layers::lay_over(const SettingsTree& layer) {
  merge(tree_, layer, "");
  const auto* parameters = child(layer, "parameters");
  const auto ranges = tree_.find("ranges");
  if (parameters == nullptr || ranges == tree_.not_found()) {
    return;
  }
  for (const auto& [name, node] : *parameters) {
    if (is_false(node)) {  // a parameter that is dropped takes its range along
      ranges->second.erase(name);
    }
  }
}

}  // namespace chyle
