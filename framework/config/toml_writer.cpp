#include "config/toml_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/characters.hpp>
#include "config/toml_reader.hpp"

namespace chyle {
namespace {

bool has_header(const SettingsTree& node) { return is_table(node) && !is_table_array(node); }

void write_table(std::string& text, const SettingsTree& table, const std::string& path) {
  const bool implied = !table.empty() && std::all_of(table.begin(), table.end(), [](auto& entry) {
    return has_header(entry.second);
  });
  if (!path.empty() && !implied) {
    text += fmt::format("{}[{}]\n", text.empty() ? "" : "\n", path);
  }
  for (const auto& [key, node] : table) {
    if (!has_header(node)) {
      text += fmt::format("{} = {}\n", toml_key(key), toml_inline(node));
    }
  }
  for (const auto& [key, node] : table) {
    if (has_header(node)) {
      write_table(text, node, (path.empty() ? "" : path + ".") + toml_key(key));
    }
  }
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      quoted += {'\\', c};
    } else if (static_cast<unsigned char>(c) < ' ' || c == '\x7F') {
      quoted += fmt::format("\\u{:04X}", static_cast<int>(c));  // "\t" could look like a path
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

std::string toml_key(std::string_view key) {
  const auto bare = [](char c) { return is_name_character(c) || c == '-'; };
  return !key.empty() && std::all_of(key.begin(), key.end(), bare) ? std::string(key)
                                                                   : toml_string(key);
}

std::string toml_value(const Value& value) {
  if (const auto* flag = std::get_if<bool>(&value.data)) {
    return *flag ? "true" : "false";
  }
  if (const auto* whole = std::get_if<std::int64_t>(&value.data)) {
    return std::to_string(*whole);
  }
  if (const auto* real = std::get_if<double>(&value.data)) {
    const std::string digits = fmt::format("{}", *real);
    return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
  }
  if (const auto* text = std::get_if<std::string>(&value.data)) {
    return toml_string(*text);
  }
  if (const auto* list = std::get_if<Value::List>(&value.data)) {
    std::vector<std::string> items(list->size());
    std::transform(list->begin(), list->end(), items.begin(), toml_value);
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  return "{}";
}

std::string toml_inline(const SettingsTree& node) {
  if (node.empty()) {
    return toml_value(node.data());
  }
  std::vector<std::string> items;
  for (const auto& [key, child] : node) {
    items.push_back((key.empty() ? "" : toml_key(key) + " = ") + toml_inline(child));
  }
  return is_table_array(node) ? fmt::format("[{}]", fmt::join(items, ", "))
                              : fmt::format("{{ {} }}", fmt::join(items, ", "));
}

std::string toml_document(const SettingsTree& tree) {
  std::string text;
  write_table(text, tree, "");
  return text;
}

}  // namespace chyle
