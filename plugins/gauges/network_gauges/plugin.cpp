#include <chyle/plugin.hpp>

#include "network_view.hpp"
#include "part_gauges.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.axisymmetric = true, .no_grid = true};
  registry.job = "Lumped networks";
  registry.add<chyle::PartGauges>("part_gauges",
                                  "Flows, pressures and sizes in a network, and the CMFR.");
  registry.add<chyle::NetworkView>("network_view",
                                   "The whole network, for the report to draw and play.");
}
