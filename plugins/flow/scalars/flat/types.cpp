#include <chyle/flat_types.hpp>

#include "budgets.hpp"
#include "held_value.hpp"
#include "kinetics.hpp"
#include "secretion.hpp"
#include "wall_contents.hpp"

namespace chyle {

void add_flat_types(Registry& registry) {
  registry
      .add<BodyTransfer>("body_transfer",
                         "What a wall or a body gives to a scalar, and its Nusselt number.")
      .instead = "Use edge_transfer.";
  registry.add<KineticsGauge>("kinetics_gauge", "The variables of a `kinetics` schedule.");
  registry
      .add<WallContents>("wall_contents",
                         "What a wall holds of a solute, and what has left through it.")
      .instead = "Use scalar_total.";
  registry.job = "Solutes and heat";
  registry.add<Secretion>("secretion", "A wall that secretes or absorbs a scalar.").instead =
      "Use a scalar's `reaction`, or give its flux on an edge.";
  registry.add<HeldValue>("held_value", "A wall that holds a scalar at a value.").instead =
      "Use a scalar's `reaction`, or hold its value on an edge.";
  registry.job = "Muscles and their timing";
  registry.add<Kinetics>(
      "kinetics",
      "Each unit's activity, from rate equations that feel scalars, shear and stretch.");
}

}  // namespace chyle
