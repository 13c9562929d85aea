#include "types.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Imported from IB2d and IBAMR";
  tables::add_points(registry);
  tables::add_springs(registry);
  tables::add_beams(registry);
  tables::add_anchors(registry);
  tables::add_muscles(registry);
  tables::add_pores(registry);
  tables::add_diagnostics(registry);
}
