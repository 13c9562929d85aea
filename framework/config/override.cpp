#include "config/override.hpp"

#include <fmt/format.h>

#include <chyle/text.hpp>

#include <chyle/characters.hpp>
#include "config/limits.hpp"
#include "config/toml_reader.hpp"
#include "config/toml_screen.hpp"
#include "config/tree.hpp"

namespace chyle {
namespace {

/// Lines and columns of a flag would only confuse.
void place(SettingsTree& tree, const Origin& origin) {
  for_each_value(tree, [&](Value& value) { value.origin = origin; });
}

std::vector<std::string> split_key(std::string_view key, const Origin& origin) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= key.size();) {
    const auto dot = std::min(key.find('.', start), key.size());
    parts.emplace_back(trimmed(key.substr(start, dot - start)));
    if (parts.back().empty()) {
      throw InputError(origin, "the key has an empty part. Write it as in time.end.");
    }
    if (parts.size() > limits::nesting) {
      throw nesting_error(origin);
    }
    start = dot + 1;
  }
  return parts;
}

SettingsTree parse_value(const std::string& key, const std::string& text, const Origin& origin) {
  const bool must_be_toml = text.find_first_of("\"'[{") == 0;
  if (must_be_toml || text.find_first_of("#\n") == std::string::npos) {
    try {
      SettingsTree document = parse_toml("VALUE = " + text, "");
      if (document.size() == 1) {
        return document.front().second;
      }
    } catch (const InputError& error) {
      if (must_be_toml) {
        const std::string_view message = error.what();  // starts with ":line:column: "
        throw InputError(origin, std::string(message.substr(message.find(' ') + 1)));
      }
    }
  }
  if (must_be_toml) {
    throw InputError(origin, fmt::format("{} takes one value.", key));
  }
  return SettingsTree(Value{text});
}

}  // namespace

Override parse_override(const std::string& argument) {
  const std::string text = decode_text(argument, "--set");
  const auto equals = text.find('=');
  const std::string key(trimmed(without_typesetting(text.substr(0, equals))));
  const Origin origin{"--set " + excerpt(key)};
  if (equals == std::string::npos) {
    throw InputError(origin, "this needs the form KEY=VALUE, as in --set time.end=\"5 s\".");
  }
  const std::string value(trimmed(std::string_view(text).substr(equals + 1)));
  if (starts_with_curly_quote(key) || starts_with_curly_quote(value)) {
    throw InputError(origin,
                     "the shell does not take curly quotes for quotes. Use straight "
                     "ones, as in --set time.end=\"5 s\".");
  }
  if (value.empty()) {
    throw InputError(origin, "there is no value after the =.");
  }
  Override result{split_key(key, origin), parse_value(key, value, origin)};
  place(result.value, origin);
  return result;
}

}  // namespace chyle
