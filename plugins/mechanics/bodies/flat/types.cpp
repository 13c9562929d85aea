#include <chyle/flat_types.hpp>

#include "neo_hookean.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.supports = {};
  registry.job = "Stretching";
  registry.add<NeoHookean>("neo_hookean", "An incompressible elastic solid, with optional fibres.");
}

}  // namespace chyle
