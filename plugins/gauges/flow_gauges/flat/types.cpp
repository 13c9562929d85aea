#include <chyle/flat_types.hpp>

#include "enclosed_area.hpp"
#include "fluid_force.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Measuring structures";
  registry.add<EnclosedArea>("enclosed_area",
                             "The area, or round volume, and perimeter of closed curves.");
  registry
      .add<FluidForce>("fluid_force",
                       "The fluid's drag, lift and torque on a body, and their coefficients.")
      .preferred = "to total_force, for the load on a body";
}

}  // namespace chyle
