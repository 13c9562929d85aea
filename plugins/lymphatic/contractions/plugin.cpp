#include <chyle/flat_types.hpp>
#include <chyle/plugin.hpp>

#include "rhythm.hpp"
#include "wave.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.axisymmetric = true, .no_grid = true};
  registry.job = "Muscles and their timing";
  registry.add<chyle::Wave>("contraction_wave", "A periodic contraction that travels with a lag.");
  registry.job = "Measuring a pump";
  registry.add<chyle::Rhythm>("rhythm", "The frequency and strength of a schedule's contractions.");
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
}
