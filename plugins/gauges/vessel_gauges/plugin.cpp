#include <chyle/plugin.hpp>

#include "diameter_gauges.hpp"
#include "flow_meters.hpp"
#include "valve_gauges.hpp"
#include "valve_test.hpp"
#include "volume_balance.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Measuring a pump";
  registry
      .add<chyle::FlowMeters>("flow_meters", "The flow across a vessel, and its cycle mean (CMFR).")
      .instead = "Use flow_rate, with statistics for its means.";
  registry
      .add<chyle::DiameterGauges>("diameter_gauges",
                                  "Each chamber's diameter, pressure and ejection fraction.")
      .instead = "Use gap, between two points of the wall.";
  registry
      .add<chyle::ValveGauges>("valve_gauges",
                               "Each valve's gap, pressures and timing, and the failure mode.")
      .instead = "Use gap, flow_rate and pressure_drop.";
  registry
      .add<chyle::ValveTest>("valve_test",
                             "The closing pressure and the back-leak of one valve, in a ramp.")
      .instead = "Use gap, flow_rate and pressure_drop.";
  registry
      .add<chyle::VolumeBalance>("volume_balance",
                                 "The flow at both reservoirs, and what the wall loses.")
      .instead = "Use flow_rate and port_flow.";
}
