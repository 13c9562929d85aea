#include <array>
#include <chyle/component.hpp>

namespace chyle {

Component::~Component() = default;

std::string_view name_of(Kind kind) {
  constexpr std::array names{"structure", "coupling", "scalar", "schedule", "part",      "network",
                             "force",     "source",   "fluid",  "stepper",  "diagnostic"};
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace chyle
