#include <chyle/plugin.hpp>

#include "body_motion.hpp"
#include "path.hpp"
#include "stokes_drag.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Measuring structures";
  registry
      .add<chyle::BodyMotion>("body_motion", "A body's centroid, velocity, angle and deformation.")
      .former_name = "body";
  registry.add<chyle::Path>("path",
                            "Where some points of structures are, and how far they have moved.");
  registry.add<chyle::StokesDrag>("stokes_drag",
                                  "A moving body's drag, over the viscosity and its speed.");
}
