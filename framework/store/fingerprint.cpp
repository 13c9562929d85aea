#include "store/fingerprint.hpp"

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <set>
#include <sstream>

namespace chyle {
namespace {

std::string text_of(const Value& value) {
  return std::visit(
      []<class T>(const T& data) -> std::string {
        if constexpr (std::is_same_v<T, Value::List>) {
          std::vector<std::string> items;
          std::ranges::transform(data, std::back_inserter(items), text_of);
          return fmt::format("[{}]", fmt::join(items, ", "));
        } else if constexpr (std::is_same_v<T, std::monostate>) {
          return {};
        } else {
          return fmt::format("{}", data);
        }
      },
      value.data);
}

void list(const SettingsTree& table, const std::string& prefix, std::string& lines) {
  static const std::set<std::string> free{"title", "plugin_path", "checkpoint", "time.end"};
  for (const auto& [name, child] : table) {
    if (free.contains(prefix + name)) {
      continue;
    }
    if (std::holds_alternative<std::monostate>(child.data().data)) {
      list(child, prefix + name + ".", lines);
    } else {
      lines += fmt::format("{}{} = {}\n", prefix, name, text_of(child.data()));
    }
  }
}

std::set<std::string> lines_of(const std::string& text) {
  std::set<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    lines.insert(line);
  }
  return lines;
}

}  // namespace

std::string fingerprint(const SettingsTree& config) {
  std::string lines;
  list(config, "", lines);
  return lines;
}

void require_same_settings(const std::string& saved, const std::string& now) {
  const auto require_all = [](const std::string& these, const std::string& among,
                              const char* verb) {
    const auto others = lines_of(among);
    for (const std::string& line : lines_of(these)) {
      if (!others.contains(line)) {
        throw InputError(fmt::format(
            "The saved state cannot follow this change: the run {} with {}. A resumed run may "
            "change "
            "time.end, checkpoint.every and title. For anything else, start a new run from its "
            "config.toml.",
            verb, line));
      }
    }
  };
  require_all(saved, now, "was made");
  require_all(now, saved, "was not made");
}

}  // namespace chyle
