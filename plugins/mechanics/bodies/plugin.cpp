#include <chyle/flat_types.hpp>
#include <chyle/plugin.hpp>

#include "contact.hpp"
#include "joint.hpp"
#include "mass.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Mass and weight";
  registry.add<chyle::Mass>("mass", "Gives curves and solids a density, and so inertia and weight.")
      .preferred = "for the weight of a body";
  registry.job = "Holding and moving bodies";
  registry.add<chyle::Joint>("joint", "Ties points to the nearest of another structure.");
  registry.add<chyle::Contact>("contact",
                               "Keeps structures apart from each other, and from walls.");
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
}
