#include <chyle/plugin.hpp>

#include "budgets.hpp"
#include "buoyancy.hpp"
#include "held_value.hpp"
#include "kinetics.hpp"
#include "meters.hpp"
#include "secretion.hpp"
#include "solute.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Solutes and heat";
  registry.add<chyle::Solute>("solute", "A solute, or heat: it is carried, diffuses and reacts.");
  registry.add<chyle::Secretion>("secretion", "A wall that secretes or absorbs a scalar.");
  registry.add<chyle::HeldValue>("held_value", "A wall that holds a scalar at a value.");
  registry.add<chyle::Buoyancy>("buoyancy",
                                "The weight that a scalar adds to the fluid, or takes.");
  registry.job = "Muscles and their timing";
  registry.add<chyle::Kinetics>(
      "kinetics",
      "Each unit's activity, from rate equations that feel scalars, shear and stretch.");
  registry.job = "Measuring solutes and heat";
  registry.add<chyle::KineticsGauge>("kinetics_gauge", "The variables of a `kinetics` schedule.");
  registry.add<chyle::ScalarTotal>("scalar_total", "A scalar's total, mean and range in the box.");
  registry.add<chyle::ScalarSpread>(
      "scalar_spread", "Where a bolus is along x, its width, and how fast it spreads.");
  registry.add<chyle::ScalarError>("scalar_error", "How far a scalar is from a formula.");
  registry.add<chyle::ScalarFlux>(
      "scalar_flux", "What is carried and diffuses through any lines, and when it arrives.");
  registry.add<chyle::EdgeTransfer>("edge_transfer",
                                    "What diffuses in through an edge, and its Nusselt number.");
  registry.add<chyle::BodyTransfer>(
      "body_transfer", "What a wall or a body gives to a scalar, and its Nusselt number.");
  registry.add<chyle::WallContents>("wall_contents",
                                    "What a wall holds of a solute, and what has left through it.");
  registry.add<chyle::ScalarBudget>(
      "scalar_budget", "What a solute has gained by edges, sources, ports and reactions.");
}
