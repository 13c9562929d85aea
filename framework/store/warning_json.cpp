#include "store/warning_json.hpp"

#include <nlohmann/json.hpp>

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

}  // namespace

std::string warnings_text(const std::vector<Warning>& warnings) {
  Json list = Json::array();
  for (const auto& [code, place, what, advice, doubts, time] : warnings) {
    list.push_back({{"code", code},
                    {"place", place},
                    {"what", what},
                    {"advice", advice},
                    {"doubts", doubts},
                    {"time", time}});
  }
  return list.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<std::vector<Warning>> parse_warnings(const std::string& text) {
  try {
    std::vector<Warning> warnings;
    for (const Json& one : Json::parse(text)) {
      warnings.push_back({one.at("code"), one.at("place"), one.at("what"), one.at("advice"),
                          one.at("doubts"), one.at("time")});
    }
    return warnings;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

}  // namespace chyle
