#include <chyle/flat_types.hpp>

#include "porous_wall.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.job = "Porous walls and tissue";
  registry.add<PorousWall>("porous_wall", "Lets fluid through, as the pressure drives it.")
      .instead = "Use brinkman.";
}

}  // namespace chyle
