#include <chyle/plugin.hpp>

#include "buttress.hpp"
#include "contact.hpp"
#include "funnel.hpp"
#include "muscle.hpp"

CHYLE_PLUGIN(registry) {
  registry.add<chyle::Buttress>("buttress",
                                "Keeps valves from folding back or turning inside out.");
  registry.add<chyle::LeafletContact>(
      "leaflet_contact", "Holds leaflets off the midline, so that a shut valve does not stick.");
  registry.add<chyle::Muscle>("muscle", "Pulls a wall towards the midline, on a schedule.");
  registry.supports.axisymmetric = true;
  registry.add<chyle::Funnel>("funnel_valve",
                              "Hangs round valves in their wall, between a seat and a buttress.");
}
