#include <chyle/plugin.hpp>

#include "adaptive.hpp"
#include "rhythm.hpp"
#include "wave.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.axisymmetric = true, .no_grid = true};
  registry.job = "Muscles and their timing";
  registry.add<chyle::Wave>("contraction_wave", "A periodic contraction that travels with a lag.");
  registry.add<chyle::Adaptive>("adaptive_contraction",
                                "Contractions that quicken with pressure and slow with shear.");
  registry.job = "Measuring a pump";
  registry.add<chyle::Rhythm>("rhythm", "The frequency and strength of a schedule's contractions.");
}
