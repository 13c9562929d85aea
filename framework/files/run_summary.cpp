#include "files/run_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/errors.hpp>
#include <nlohmann/json.hpp>

#include "files/json_file.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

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

}  // namespace chyle
