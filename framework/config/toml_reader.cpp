#include "config/toml_reader.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <chyle/text.hpp>

#include "config/limits.hpp"
#include "config/toml_advice.hpp"
#include "config/toml_screen.hpp"

namespace chyle {
namespace {

bool is_stream(const std::filesystem::path& file) {
  return file == "/dev/stdin" || file.parent_path() == "/dev/fd";
}

/// Copies toml++'s nodes, with their places in the file.
class Converter {
public:
  explicit Converter(const std::filesystem::path& file)
      : name_(file.string()), folder_(folder_of(file).string()) {}

  [[nodiscard]] Origin origin(const toml::source_region& source) const {
    return {name_, static_cast<int>(source.begin.line), static_cast<int>(source.begin.column)};
  }

  void fill(SettingsTree& tree, const toml::node& node, std::size_t depth) const {
    tree.data() = {{}, origin(node.source()), false, folder_};
    if (depth > limits::nesting) {
      throw nesting_error(tree.data().origin);
    }
    if (const auto* table = node.as_table()) {
      for (const auto& [key, child] : in_file_order(*table)) {
        if (key->empty()) {
          throw InputError(origin(key->source()), "a key may not be empty.");
        }
        fill(tree.push_back({std::string(key->str()), {}})->second, *child, depth + 1);
      }
    } else if (node.is_array_of_tables()) {
      for (const auto& child : *node.as_array()) {
        fill(tree.push_back({"", {}})->second, child, depth + 1);
      }
    } else {
      tree.data() = value(node);
    }
  }

private:
  using Entry = std::pair<const toml::key*, const toml::node*>;

  static std::vector<Entry> in_file_order(const toml::table& table) {
    std::vector<Entry> entries;
    for (const auto& [key, child] : table) {
      entries.emplace_back(&key, &child);
    }
    std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    return entries;
  }

  [[nodiscard]] Value value(const toml::node& node) const {
    Value result{{}, origin(node.source()), false, folder_};
    if (const auto* flag = node.as_boolean()) {
      result.data = flag->get();
    } else if (const auto* whole = node.as_integer()) {
      result.data = whole->get();
    } else if (const auto* real = node.as_floating_point()) {
      result.data = real->get();
    } else if (const auto* text = node.as_string()) {
      result.data = text->get();
    } else if (const auto* array = node.as_array()) {
      auto& list = result.data.emplace<Value::List>();
      list.reserve(array->size());
      for (const auto& item : *array) {
        list.push_back(value(item));
      }
    } else if (node.is_table()) {
      throw InputError(result.origin, "a list may hold tables or values, but not both.");
    } else {
      throw InputError(result.origin,
                       "this is a date or a time of day, which no key takes. Put text in quotes, "
                       "and write a duration as \"90 s\".");
    }
    return result;
  }

  std::string name_;
  std::string folder_;
};

}  // namespace

SettingsTree parse_toml(const std::string& text, const std::filesystem::path& file) {
  const Converter converter(file);
  const std::string screened = screen_toml(text, file.string());
  try {
    SettingsTree tree;
    converter.fill(tree, toml::parse(screened), 0);
    tree.data().origin = {file.string()};
    return tree;
  } catch (const toml::parse_error& error) {
    const Origin origin = converter.origin(error.source());
    throw InputError(origin, fmt::format("this is not valid TOML. {}.{}", error.description(),
                                         toml_advice(screened, origin.line)));
  }
}

std::filesystem::path folder_of(const std::filesystem::path& file) {
  return is_stream(file) ? "" : file.parent_path();
}

std::string stem_of(const std::filesystem::path& file) {
  return is_stream(file) ? "config" : file.stem();
}

SettingsTree read_toml(const std::filesystem::path& file) {
  return parse_toml(read_text(file, limits::file_megabytes), file);
}

}  // namespace chyle
