#include <chyle/flat_types.hpp>
#include <chyle/plugin.hpp>

#include "dissipation.hpp"
#include "fluid_gauges.hpp"
#include "line_gauges.hpp"
#include "structure_gauges.hpp"
#include "volume_meters.hpp"
#include "wall_stress.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Measuring the flow";
  registry.add<chyle::Probes>("probes", "The velocity and the pressure at fixed places.");
  registry.add<chyle::MeanVelocity>("mean_velocity", "The velocity, averaged over the box.");
  registry.add<chyle::VelocityError>("velocity_error", "How far the flow is from a formula.");
  registry.add<chyle::Energy>("energy",
                              "The fluid's kinetic energy and the laws' elastic energy, but not "
                              "that of extra mass or of a rigid body's springs.");
  registry.job = "Measuring structures";
  registry.add<chyle::TotalForce>("total_force", "The force that a structure exerts on the fluid.");
  registry.job = "Measuring the flow";
  registry.add<chyle::FlowRate>("flow_rate", "The flow through any sections, or through an edge.");
  registry.add<chyle::PortFlow>("port_flow", "The flow that a reservoir gives to the box.");
  registry.job = "Measuring structures";
  registry.add<chyle::Gap>("gap", "The distance between any points or places.");
  registry.job = "Measuring the flow";
  registry.add<chyle::PressureDrop>("pressure_drop",
                                    "The fall in pressure from one place to another.");
  registry.add<chyle::WallStress>(
      "wall_stress", "Shear stress and pressure on each side of a wall, and their time means.");
  registry.supports.axisymmetric = false;
  registry.add<chyle::Dissipation>("dissipation",
                                   "The power that viscosity turns into heat, and its peak.");
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
}
