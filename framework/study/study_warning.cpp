#include "study/study_warning.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace chyle {

using Json = nlohmann::ordered_json;

bool StudyWarning::casts_doubt_on(const std::string& result) const {
  return !accepted() && std::ranges::any_of(doubts, [&](const std::string& doubt) {
    return doubt == "*" || result == doubt || result.starts_with(doubt + ".");
  });
}

std::vector<StudyWarning> warnings_of_summary(const Json& summary) {
  std::vector<StudyWarning> warnings;
  for (const std::string list : {"warnings", "accepted_warnings"}) {
    for (const Json& entry : summary.value(list, Json::array())) {
      const auto text = [&](const char* key, const char* usual) {
        return entry.contains(key) && entry[key].is_string() ? entry[key].get<std::string>()
                                                             : usual;
      };
      StudyWarning& warning = warnings.emplace_back(
          StudyWarning{text("code", "unknown"), text("place", ""), text("text", "")});
      warning.reason = list == "warnings" ? "" : text("reason", "none is given");
      if (entry.contains("doubts")) {
        warning.doubts.clear();
        for (const Json& doubt : entry["doubts"]) {
          warning.doubts.push_back(doubt.is_string() ? doubt.get<std::string>() : "*");
        }
      }
    }
  }
  return warnings;
}

void put_warnings(const std::vector<StudyWarning>& warnings, Json& object) {
  object["warnings"] = Json::array();
  object["accepted_warnings"] = Json::array();
  for (const StudyWarning& warning : warnings) {
    Json entry{{"code", warning.code},
               {"text", warning.text},
               {"place", warning.place},
               {"doubts", warning.doubts}};
    if (warning.accepted()) {
      entry["reason"] = warning.reason;
    }
    object[warning.accepted() ? "accepted_warnings" : "warnings"].push_back(std::move(entry));
  }
}

void add_once(std::vector<std::string>& words, const std::string& word) {
  if (std::ranges::find(words, word) == words.end()) {
    words.push_back(word);
  }
}

}  // namespace chyle
