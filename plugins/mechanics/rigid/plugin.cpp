#include <chyle/plugin.hpp>

#include "held.hpp"
#include "rigid_body.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.add<chyle::Rigid>("rigid", "Holds an obstacle still, with no stiffness to choose.");
  registry.add<chyle::RigidBody>(
      "rigid_body",
      "A body that keeps its shape: moved by formulas, or free, with mass and springs.");
}
