#include <chyle/flat_types.hpp>

#include "adaptive.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.job = "Muscles and their timing";
  registry.add<Adaptive>("adaptive_contraction",
                         "Contractions that quicken with pressure and slow with shear.");
}

}  // namespace chyle
