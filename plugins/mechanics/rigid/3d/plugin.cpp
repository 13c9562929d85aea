#include <chyle/plugin.hpp>

#include "rigid_body.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Holding and moving bodies";
  registry.add<chyle::Rigid>("rigid", "Holds an obstacle still, with no stiffness to choose.")
      .preferred = "to a stiff tether, for what stands still";
  registry
      .add<chyle::RigidBody>("rigid_body",
                             "A body that keeps its shape: moved by formulas, or free, with mass.")
      .preferred = "to a stiff moving_tether, for what keeps its shape";
}
