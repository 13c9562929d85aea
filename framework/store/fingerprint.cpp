#include "store/fingerprint.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/crc.hpp>
#include <boost/property_tree/ptree.hpp>
#include <set>
#include <sstream>

#include "files/file.hpp"

namespace chyle {
namespace {

using Crc64 = boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true>;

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

void list(const SettingsTree& table, const std::string& prefix, std::set<std::string>& lines) {
  static const std::set<std::string> free{"title", "plugin_path", "checkpoint", "time.end",
                                          "accept"};
  // Their order numbers the points and the ports, and is that of sums.
  static const std::set<std::string> ordered{"structure.",  "schedule.", "force.", "source.",
                                             "diagnostic.", "scalar.",   "part.",  "network."};
  std::vector<std::string> names;
  for (const auto& [name, child] : table) {
    names.push_back(name);
    if (free.contains(prefix + name)) {
      continue;
    }
    if (std::holds_alternative<std::monostate>(child.data().data)) {
      list(child, prefix + name + ".", lines);
    } else {
      lines.insert(fmt::format("{}{} = {}\n", prefix, name, text_of(child.data())));
    }
  }
  if (ordered.contains(prefix) && names.size() > 1) {
    lines.insert(fmt::format("{}* in the order {}\n", prefix, fmt::join(names, ", ")));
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

std::string fingerprint(const SettingsTree& config, const InputFiles& files) {
  std::set<std::string> lines;
  list(config, "", lines);
  for (const auto& [key, path] : files) {
    constexpr std::size_t block = 1 << 16;
    const File file(path, O_RDONLY);
    Crc64 crc;
    for (std::uint64_t offset = 0; offset < file.size(); offset += block) {
      const std::string bytes = file.read(block, offset);
      crc.process_bytes(bytes.data(), bytes.size());
    }
    lines.insert(fmt::format("{} naming a file of {} bytes and checksum {:016x}\n", key,
                             file.size(), crc.checksum()));
  }
  return fmt::format("{}", fmt::join(lines, ""));
}

std::string checksum(const std::string& text) {
  Crc64 crc;
  crc.process_bytes(text.data(), text.size());
  return fmt::format("{:016x}", crc.checksum());
}

void require_same_settings(const std::string& saved, const std::string& now) {
  const auto require_all = [](const std::string& these, const std::string& among,
                              const char* verb) {
    const auto others = lines_of(among);
    for (const std::string& line : lines_of(these)) {
      if (!others.contains(line)) {
        throw InputError(fmt::format(
            "The saved state cannot follow this change: the run {} with {}. A resumed run may "
            "change time.end, checkpoint.every, title and accept. For anything else, start a new "
            "run from "
            "its config.toml.",
            verb, line));
      }
    }
  };
  require_all(saved, now, "was made");
  require_all(now, saved, "was not made");
}

}  // namespace chyle
