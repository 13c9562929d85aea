#include <chyle/plugin.hpp>

#include "fields.hpp"

CHYLE_PLUGIN(registry) {
  registry.add<chyle::BodyForce>("body_force", "A force on all the fluid, from formulas.")
      .supports.open_edges = true;
  registry.add<chyle::InitialVelocity>("initial_velocity", "The flow at the start, from formulas.")
      .supports.open_edges = true;
}
