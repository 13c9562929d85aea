#include <chyle/flat_types.hpp>

#include "gravity.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.job = "Mass and weight";
  Type& weight = registry.add<Gravity>("lumen_weight",
                                       "The weight of the fluid inside a wall that it follows.");
  weight.former_name = "gravity";
  weight.instead = "Use body_force, or buoyancy.";
}

}  // namespace chyle
