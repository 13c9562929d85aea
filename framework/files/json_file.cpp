#include "files/json_file.hpp"

#include <fmt/format.h>

#include <chyle/errors.hpp>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

constexpr int deepest = 32;  // nlohmann copies and prints by recursion

bool too_deep(const std::string& text) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size() && depth <= deepest; ++i) {
    const char c = text[i];
    if (c == '\\') {
      ++i;
    } else if (c == '"') {
      quoted = !quoted;
    } else if (!quoted) {
      depth += int{c == '[' || c == '{'} - int{c == ']' || c == '}'};
    }
  }
  return depth > deepest;
}

}  // namespace

Json read_json(const std::filesystem::path& file) {
  std::ostringstream buffer;
  if (std::error_code error; std::filesystem::is_regular_file(file, error)) {
    buffer << std::ifstream(file, std::ios::binary).rdbuf();
  }
  const std::string text = std::move(buffer).str();
  return too_deep(text) ? Json() : Json::parse(text, nullptr, false);
}

Json read_versioned_json(const std::filesystem::path& file, int newest) {
  const Origin origin{file.string()};
  if (std::error_code error; !is_regular_file(file, error) || !std::ifstream(file)) {
    throw InputError(origin, "the file cannot be read.");
  }
  Json json = read_json(file);
  if (!json.is_object() || !json["format"].is_number_unsigned()) {
    throw InputError(origin, "the file is damaged: it is not a JSON object with a 'format'.");
  }
  if (json["format"].get<std::uint64_t>() > static_cast<std::uint64_t>(newest)) {
    throw InputError(origin, fmt::format("the file has format {}, but this Chyle reads up to "
                                         "format {}. Use a newer Chyle.",
                                         json["format"].dump(), newest));
  }
  return json;
}

void require_not_newer(const std::filesystem::path& file, int newest) {
  const Json json = read_json(file);
  if (json.is_object() && json.contains("format") && json["format"].is_number_unsigned()) {
    std::ignore = read_versioned_json(file, newest);
  }
}

std::string json_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace chyle
