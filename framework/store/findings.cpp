#include "store/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace chyle {

std::string Finding::text() const {
  std::string whole = time > 0 ? fmt::format("At t = {:.4g} s: {}", time, what) : what;
  if (std::ranges::count(doubts, "*") > 0) {
    whole += " All results are in doubt.";
  } else if (!doubts.empty()) {
    whole += fmt::format(" In doubt: {}.", fmt::join(doubts, ", "));
  }
  return advice.empty() ? whole : whole + " " + advice;
}

bool Finding::puts_in_doubt(const std::string& diagnostic, const std::string& result) const {
  return std::ranges::any_of(doubts, [&](const std::string& doubt) {
    return doubt == "*" || doubt == diagnostic || doubt == diagnostic + "." + result;
  });
}

}  // namespace chyle
