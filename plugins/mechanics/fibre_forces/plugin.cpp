#include <chyle/plugin.hpp>

#include "bending.hpp"
#include "hill_muscle.hpp"
#include "porous_wall.hpp"
#include "tension.hpp"
#include "tether.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Stretching";
  registry.add<chyle::Tension>("tension", "Resists stretching along curves.").preferred =
      "for a fibre or a flat wall";
  registry.add<chyle::StiffeningTension>("stiffening_tension",
                                         "Tension that grows with the cube of large strains.");
  registry.job = "Muscles and their timing";
  registry
      .add<chyle::HillMuscle>("hill_muscle",
                              "A muscle whose tension depends on its length and its speed.")
      .preferred = "for a muscle along a curve";
  registry.supports.axisymmetric = true;
  registry.job = "Bending";
  registry
      .add<chyle::Bending>("linear_bending", "Resists any change in a curve's second difference.")
      .former_name = "bending";
  registry.job = "Holding and moving bodies";
  registry.add<chyle::Tether>("tether", "Holds points near their starting places.");
  registry.job = "Porous walls and tissue";
  registry.add<chyle::PorousWall>("porous_wall", "Lets fluid through, as the pressure drives it.");
}
