#include <chyle/plugin.hpp>

#include "capsule.hpp"
#include "leaflets.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Vessels and valves";
  registry
      .add<chyle::Capsule>(
          "closed_vessel",
          "A closed tube with sinuses. Regions: caps, tube, chambers, stiff, soft, contractile, "
          "roots, "
          "gauges, meters, "
          "end_meters, before_valves, after_valves. Landmarks: left_centre, right_centre, "
          "valve_centres, chamber_centres.")
      .former_name = "capsule";
  registry.add<chyle::Leaflets>("leaflets", "Valves that grow from a wall. Region: tips.");
}
