#include <chyle/plugin.hpp>

#include "beats.hpp"
#include "diameter_map.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.axisymmetric = true, .no_grid = true};
  registry.job = "Measuring a pump";
  chyle::Type& beats = registry.add<chyle::Beats>(
      "beats", "A table of beats: EDD, ESD, tone, frequency, EF, FPF and flow.");
  beats.preferred = "for a lab's numbers";
  beats.instead = "Use gap or flow_rate, with statistics.";
  registry
      .add<chyle::DiameterMap>("diameter_map",
                               "The diameter over place and time, and the speed of conduction.")
      .instead = "Use gap, between points of the wall.";
}
