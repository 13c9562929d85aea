#include <chyle/flat_types.hpp>

#include "membrane.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry.add<Membrane>("membrane", "A wall of revolution, with axial and hoop tension.");
}

}  // namespace chyle
