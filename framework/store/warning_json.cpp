#include "store/warning_json.hpp"

#include <nlohmann/json.hpp>

namespace chyle {

using Json = nlohmann::json;

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Warning, code, place, what, advice, doubts, time)

std::string warnings_text(const std::vector<Warning>& warnings) {
  return Json(warnings).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<std::vector<Warning>> parse_warnings(const std::string& text) {
  try {
    return Json::parse(text).get<std::vector<Warning>>();
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

}  // namespace chyle
