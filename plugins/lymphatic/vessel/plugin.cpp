#include <chyle/plugin.hpp>

#include "closed_vessel.hpp"
#include "leaflets.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Vessels and valves";
  registry.add<chyle::ClosedVessel>("closed_vessel", chyle::ClosedVessel::summary).former_name =
      "capsule";
  registry.add<chyle::Leaflets>("leaflets", chyle::Leaflets::summary);
}
