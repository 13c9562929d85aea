#include <chyle/plugin.hpp>

#include "helfrich.hpp"
#include "membrane.hpp"
#include "shell_bending.hpp"
#include "surface_load.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Stretching";
  registry.add<chyle::Membrane>("membrane", "A surface that resists stretching, with any fibres.");
  registry.job = "Bending";
  registry.add<chyle::ShellBending>("shell_bending", "Resists a change in a surface's curvature.")
      .preferred = "for a solid wall or a leaflet";
  registry.add<chyle::Helfrich>("helfrich", "Resists a surface's mean curvature.").preferred =
      "for a cell's membrane";
  registry.job = "Holding and moving bodies";
  registry.add<chyle::SurfaceLoad>("surface_load", "A pressure or a traction on a surface.")
      .former_name = "outer_pressure";  // so that a round vessel's protocols carry over
}
