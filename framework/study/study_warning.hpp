#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace chyle {

/// A warning in words, as summary.json has it: one of a run's, or one about a whole study.
struct StudyWarning {
  std::string code, place, text;
  std::vector<std::string> doubts{"*"};  ///< As in Warning.
  std::string reason;                    ///< Why the config accepts it; empty if it does not.

  [[nodiscard]] bool accepted() const { return !reason.empty(); }
  /// Whether it puts "diagnostic.quantity" in doubt.
  [[nodiscard]] bool casts_doubt_on(const std::string& result) const;
};

/// A run's warnings, and then those that it accepts. A summary of the first release has none.
[[nodiscard]] std::vector<StudyWarning> warnings_of_summary(const nlohmann::ordered_json& summary);

/// Adds `warnings` and `accepted_warnings` to a JSON object, in the form of summary.json.
void put_warnings(const std::vector<StudyWarning>& warnings, nlohmann::ordered_json& object);

/// Appends a word to a list, unless it is there.
void add_once(std::vector<std::string>& words, const std::string& word);

}  // namespace chyle
