#include "files/json_file.hpp"

#include <fmt/format.h>

#include <algorithm>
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

bool is_table_of(const Json& json, bool (*valid)(const Json&)) {
  return json.is_object() && std::all_of(json.begin(), json.end(), valid);
}

bool text_or_absent(const Json& json, const char* key) {
  return !json.contains(key) || json[key].is_string();
}

bool is_result(const Json& json) {
  return json.contains("value") && text_or_absent(json, "unit") && text_or_absent(json, "label") &&
         text_or_absent(json, "text");
}

bool is_result_table(const Json& json) { return is_table_of(json, is_result); }
bool is_object(const Json& json) { return json.is_object(); }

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

Json read_run_summary(const std::filesystem::path& folder) {
  const auto file = folder / "summary.json";
  std::error_code error;
  if (!std::filesystem::exists(file, error)) {
    throw InputError({folder.string()}, std::filesystem::is_directory(folder, error)
                                            ? "this is no run folder: it has no summary.json."
                                            : "there is no such folder.");
  }
  Json summary = read_versioned_json(file, summary_format);
  const auto require = [&](bool valid, const char* key) {
    if (!valid) {
      throw InputError({file.string()},
                       fmt::format("the file is damaged: '{}' is not as a run writes it.", key));
    }
  };
  for (const char* key : {"parameters", "results", "series"}) {
    if (summary[key].is_null()) {
      summary[key] = Json::object();
    }
  }
  require(summary["status"].is_string(), "status");
  require(text_or_absent(summary, "title"), "title");
  require(text_or_absent(summary, "error"), "error");
  require(is_result_table(summary["parameters"]), "parameters");
  require(is_table_of(summary["results"], is_result_table), "results");
  require(is_table_of(summary["series"], is_object), "series");
  return summary;
}

std::vector<std::string> doubts_about_run(const std::filesystem::path& folder) {
  auto summary = read_run_summary(folder);
  std::vector<std::string> doubts;
  if (const std::string status = summary["status"]; status != "finished") {
    doubts.push_back("The run did not finish: its status is " + status + ".");
  }
  for (auto& warning : summary["warnings"]) {
    if (warning.is_object() && warning["text"].is_string()) {
      doubts.push_back(warning["text"]);
    }
  }
  return doubts;
}

std::string json_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace chyle
