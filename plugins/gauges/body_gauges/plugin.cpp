#include <chyle/flat_types.hpp>
#include <chyle/plugin.hpp>

#include "extent.hpp"
#include "path.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Measuring structures";
  registry.add<chyle::Extent>("extent", "The smallest upright box that holds the points.");
  registry.add<chyle::Path>("path",
                            "Where some points of structures are, and how far they have moved.");
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
}
