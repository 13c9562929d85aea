#include <chyle/plugin.hpp>

#include "membrane.hpp"
#include "tube_law.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Vessels and valves";
  registry.add<chyle::Membrane>("membrane", "A wall of revolution, with axial and hoop tension.");
  registry
      .add<chyle::TubeLaw>(
          "tube_law",
          "A round wall's hoop tension, from a formula or a table of pressure against diameter.")
      .preferred = "for a round vessel whose wall was measured";
}
