#include <chyle/plugin.hpp>

#include "fluid_gauges.hpp"
#include "structure_gauges.hpp"

CHYLE_PLUGIN(registry) {
  registry.add<chyle::Probes>("probes", "The velocity and the pressure at fixed places.");
  registry.add<chyle::MeanVelocity>("mean_velocity", "The velocity, averaged over the box.");
  registry.add<chyle::VelocityError>("velocity_error", "How far the flow is from a formula.");
  registry.add<chyle::Energy>("energy", "The fluid's kinetic energy and the laws' elastic energy.");
  registry.add<chyle::EnclosedArea>("enclosed_area", "The area and perimeter of closed curves.");
  registry.add<chyle::TotalForce>("total_force", "The force that a structure exerts on the fluid.");
}
