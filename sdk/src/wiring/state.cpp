#include <algorithm>
#include <chyle/state.hpp>

namespace CHYLE_SPACE {
namespace {

template <class T>
void assign(T& to, const T& from) {
  to = from;
}

/// Array by array, since assigning the map could move the arrays that components refer to.
void assign(std::map<std::string, State::Array>& to,
            const std::map<std::string, State::Array>& from) {
  for (const auto& [name, array] : from) {
    to[name] = array;
  }
}

}  // namespace

void State::restore(const State& copy) {
  for_each_member([](const char*, auto& to, const auto& from) { assign(to, from); }, *this, copy);
}

bool State::has_warned(std::string_view code, std::string_view place) const {
  return std::ranges::any_of(warnings, [&](const Warning& warning) {
    return warning.code == code && warning.place == place;
  });
}

void State::warn(Warning warning) {
  if (!has_warned(warning.code, warning.place)) {
    warning.time = time;
    warnings.push_back(std::move(warning));
  }
}

}  // namespace CHYLE_SPACE
