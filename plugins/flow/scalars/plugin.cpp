#include <chyle/flat_types.hpp>
#include <chyle/plugin.hpp>

#include "budgets.hpp"
#include "buoyancy.hpp"
#include "meters.hpp"
#include "solute.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Solutes and heat";
  registry.add<chyle::Solute>("solute", "A solute, or heat: it is carried, diffuses and reacts.");
  registry.add<chyle::Buoyancy>("buoyancy", "The weight that a scalar adds to the fluid, or takes.")
      .memory = [](const chyle::Grid& grid) {
    return chyle::dimensions > 2 ? 120.0 * static_cast<double>(grid.cells()) : 0;
  };
  registry.job = "Measuring solutes and heat";
  registry.add<chyle::ScalarTotal>("scalar_total", "A scalar's total, mean and range in the box.");
  registry.add<chyle::ScalarSpread>(
      "scalar_spread", "Where a bolus is along x, its width, and how fast it spreads.");
  registry.add<chyle::ScalarError>("scalar_error", "How far a scalar is from a formula.");
  registry.add<chyle::ScalarFlux>(
      "scalar_flux", "What is carried and diffuses through any sections, and when it arrives.");
  registry.add<chyle::EdgeTransfer>("edge_transfer",
                                    "What diffuses in through an edge, and its Nusselt number.");
  registry.add<chyle::ScalarBudget>(
      "scalar_budget", "What a solute has gained by edges, sources, ports and reactions.");
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
}
