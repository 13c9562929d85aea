#include <chyle/plugin.hpp>

#include "outline.hpp"
#include "solids.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Curves and solids";
  registry
      .add<chyle::TracedOutline>(
          "outline", "A curve from a table of places. Regions: start, end. Landmark: centre.")
      .preferred = "for a shape that you have traced";
  registry.add<chyle::Mesh>(
      "mesh", "Solids and curves from Gmsh. Regions: its physical names. Landmark: centre.");
  registry.add<chyle::Disc>("disc", "A solid disc or ellipse. Region: rim. Landmark: centre.");
  registry.add<chyle::Rectangle>(
      "rectangle", "A solid rectangle. Regions: left, right, bottom, top. Landmark: centre.");
}
