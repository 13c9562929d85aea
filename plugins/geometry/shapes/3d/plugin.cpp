#include <chyle/plugin.hpp>

#include "bodies.hpp"
#include "sheets.hpp"
#include "surface_file.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Surfaces";
  registry.add<chyle::Ellipsoid>("ellipsoid", "A closed surface. Landmark: centre.").instead =
      "Use ellipse.";
  registry.add<chyle::RedCell>("red_cell", "A red blood cell at rest. Landmark: centre.");
  registry.add<chyle::SurfaceFile>(
      "mesh", "A surface from an STL, OBJ or Gmsh file. Regions: its groups, and rim.");
  registry.add<chyle::Tube>("tube_wall",
                            "A straight tube of any profile. Regions: start, end, rim.");
  registry.add<chyle::ParametricSurface>(
      "parametric_surface",
      "A sheet from formulas. Regions: start, end, first_row, last_row, rim.");
}
