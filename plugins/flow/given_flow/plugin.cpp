#include <chyle/plugin.hpp>

#include "fields.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Driving the flow";
  registry.add<chyle::BodyForce>("body_force", "A force on all the fluid, from formulas.");
  registry.add<chyle::InitialVelocity>("initial_velocity", "The flow at the start, from formulas.");
}
