#include <chyle/plugin.hpp>

#include "buttress.hpp"
#include "contact.hpp"
#include "funnel.hpp"
#include "muscle.hpp"
#include "outer_pressure.hpp"
#include "valve_leak.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Vessels and valves";
  registry.add<chyle::Buttress>("buttress",
                                "Keeps valves from folding back or turning inside out.");
  registry.add<chyle::LeafletContact>(
      "leaflet_contact", "Holds leaflets off the midline, so that a shut valve does not stick.");
  registry.job = "Muscles and their timing";
  registry.add<chyle::Muscle>("midline_muscle", "Pulls a wall towards the midline, on a schedule.")
      .former_name = "muscle";
  registry.supports.axisymmetric = true;
  registry.job = "Vessels and valves";
  registry.add<chyle::Funnel>("funnel_valve",
                              "Hangs round valves in their wall, between a seat and a buttress.");
  registry.add<chyle::ValveLeak>("valve_leak", "A set leak through each shut valve, on any grid.");
  registry.add<chyle::OuterPressure>(
      "outer_pressure", "A pressure outside a vessel, by place and time: a cuff, or a massage.");
}
