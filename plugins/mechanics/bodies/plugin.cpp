#include <chyle/plugin.hpp>

#include "contact.hpp"
#include "joint.hpp"
#include "mass.hpp"
#include "neo_hookean.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Stretching";
  registry.add<chyle::NeoHookean>("neo_hookean",
                                  "An incompressible elastic solid, with optional fibres.");
  registry.supports.axisymmetric = true;
  registry.job = "Mass and weight";
  registry.add<chyle::Mass>("mass", "Gives curves and solids a density, and so inertia and weight.")
      .preferred = "for the weight of a body";
  registry.job = "Holding and moving bodies";
  registry.add<chyle::Contact>("contact", "Keeps curves apart from each other, and from walls.");
  registry.add<chyle::Joint>("joint", "Ties points to the nearest of another structure.");
}
