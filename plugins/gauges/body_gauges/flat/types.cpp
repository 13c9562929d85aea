#include <chyle/flat_types.hpp>

#include "body_motion.hpp"
#include "stokes_drag.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.add<BodyMotion>("body_motion", "A body's centroid, velocity, angle and deformation.")
      .former_name = "body";
  registry.add<StokesDrag>("stokes_drag", "A moving body's drag, over the viscosity and its speed.")
      .instead = "Use total_force.";
}

}  // namespace chyle
