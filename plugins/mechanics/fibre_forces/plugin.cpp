#include <chyle/plugin.hpp>

#include "bending.hpp"
#include "hill_muscle.hpp"
#include "porous_wall.hpp"
#include "tension.hpp"
#include "tether.hpp"

CHYLE_PLUGIN(registry) {
  registry.add<chyle::Tension>("tension", "Resists stretching along curves.");
  registry.add<chyle::StiffeningTension>("stiffening_tension",
                                         "Tension that grows with the cube of large strains.");
  registry.add<chyle::HillMuscle>("hill_muscle",
                                  "A muscle whose tension depends on its length and its speed.");
  registry.supports.axisymmetric = true;
  registry.add<chyle::Bending>("bending", "Resists any change in a curve's second difference.");
  registry.add<chyle::Tether>("tether", "Holds points near their starting places.");
  registry.add<chyle::PorousWall>("porous_wall", "Lets fluid through, as the pressure drives it.");
}
