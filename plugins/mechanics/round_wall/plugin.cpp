#include <chyle/flat_types.hpp>
#include <chyle/plugin.hpp>

#include "tube_law.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Vessels and valves";
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
  registry
      .add<chyle::TubeLaw>(
          "tube_law",
          "A vessel's hoop tension, from a formula or a table of pressure against diameter.")
      .preferred = "for a vessel whose wall was measured";
}
