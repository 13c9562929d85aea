#include <chyle/plugin.hpp>

#include "chamber.hpp"
#include "edge_list.hpp"
#include "ends.hpp"
#include "stepper.hpp"
#include "tree.hpp"
#include "tube.hpp"
#include "valve.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Lumped networks";
  registry.add<chyle::Chamber>("chamber", "A lymphangion of one diameter, with a measured wall.");
  registry.add<chyle::Valve>("valve", "One way, with a resistance, a leak, a bias and hysteresis.");
  registry.add<chyle::Tube>("tube", "A resistance.");
  registry.add<chyle::PressureEnd>("pressure_end", "An end with a given pressure.");
  registry.add<chyle::FlowEnd>("flow_end", "An end with a given flow.");
  registry.add<chyle::Compliance>("compliance", "A volume that swells with its node's pressure.");
  registry.add<chyle::Tissue>("interstitium", "An end that drains tissue, which capillaries fill.");
  registry.add<chyle::Chain>("chain", "Parts in a row. Nodes: NAME.inlet, NAME.outlet.");
  registry.add<chyle::Tree>("tree", "Chains that join in pairs.");
  registry.add<chyle::EdgeList>("edge_list", "Any network, as rows of parts between named nodes.");
  registry.job = "Time steppers";
  registry.supports = {
      .open_edges = true, .axisymmetric = true, .porous_walls = true, .no_grid = true};
  registry.add<chyle::Lumped>("lumped", "The default with no grid: second order and implicit.");
}
