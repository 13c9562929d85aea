#include "kernel/tables.hpp"

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <numbers>

namespace chyle {

const Origin& origin_of(const SettingsTree& table, const std::string& key) {
  const auto found = table.find(key);
  return (found == table.not_found() ? table : found->second).data().origin;
}

namespace tables {
namespace {

/// In the order of Edge.
const std::vector<std::string> edge_names{"periodic", "mirror", "wall", "velocity", "pressure"};

void declare_type(Schema& schema, std::string& type) {
  schema.add("type", type, "Which plugin's type it is: `chyle plugins` lists them.").required =
      type.empty();
}

}  // namespace

void Top::declare(Schema& schema) {
  schema.add("title", title, "Heads the report.").optional();
  schema
      .add("plugin_path", plugin_path,
           "Folders of plugins, and plugins in Python, relative to this file.")
      .optional();
}

void Domain::declare(Schema& schema) {
  schema.add("size", size, "m", "The box's length and height.").positive();
  schema.add("origin", origin, "m", "Its lower left corner.").optional();
  schema.add("spacing", spacing, "m", "The side of a cell. Give this or `cells`.")
      .positive()
      .optional();
  schema.add("cells", cells, "How many cells lie along x and along y.").positive().optional();
  schema.add("depth", depth, "m", "Turns forces into force densities, and areas into volumes.")
      .positive()
      .optional();
  schema
      .add("mirror", mirror, "All is symmetric about the midline, so compute the lower half alone.")
      .optional();
  schema
      .add("axisymmetric", axisymmetric,
           "Turns the box about its midline. There is then no `depth`.")
      .optional();
  for (const BoxSide side : box_sides) {
    const std::string name = side.name();
    schema.add(name, edges[side.index()], "This edge. A mirror is a wall without friction.")
        .one_of(edge_names)
        .optional();
    schema
        .add(name + "_speed", speeds[side.index()], "m/s",
             "How fast this wall slides along itself.")
        .optional();
    conditions[side.index()].declare(schema, side);
  }
}

Grid Domain::grid(const SettingsTree& table) const {
  const auto fail = [&](const std::string& key, const std::string& complaint) {
    throw InputError(origin_of(table, key), "domain." + key + " " + complaint);
  };
  const std::string key = spacing > 0 ? "spacing" : "cells";
  if ((spacing > 0) == (cells.x() > 0)) {
    fail("spacing", "or domain.cells is needed, and only one of them.");
  }
  const Vector counts = spacing > 0 ? Vector(size / spacing) : cells;
  const std::string made = fmt::format("gives {:.10g} x {:.10g} cells", counts.x(), counts.y());
  if (counts.prod() > most_cells) {
    fail(key, fmt::format("{}, past the limit of {:.0f} cells.", made, most_cells));
  }
  if ((counts.array() - counts.array().round()).abs().maxCoeff() > 1e-6) {
    fail(key, made + " in domain.size, and both must be whole numbers.");
  }
  if (counts.minCoeff() < 2 * Grid::ghosts - 0.5) {
    fail(key, fmt::format("{}, and each must be at least {}.", made, 2 * Grid::ghosts));
  }

  if (axisymmetric && table.count("depth") > 0) {
    fail("depth",
         "has no meaning with domain.axisymmetric. Remove it, or drop it by depth = false.");
  }
  Grid grid{.depth = axisymmetric ? std::numbers::pi * size.y() / 2 : depth,
            .mirrored = mirror || axisymmetric,
            .axisymmetric = axisymmetric};
  for (const int direction : {0, 1}) {
    Axis& axis = direction == 0 ? grid.x : grid.y;
    axis.cells = static_cast<int>(std::lround(counts[direction]));
    axis.spacing = size[direction] / axis.cells;
    axis.origin = origin[direction];
    for (const int end : {0, 1}) {
      const BoxSide side{direction, end};
      const BoxSide opposite{direction, 1 - end};
      const std::string name = side.name();
      const std::string& edge = edges[side.index()];
      axis.edges[end] = static_cast<Edge>(std::ranges::find(edge_names, edge) - edge_names.begin());
      axis.sliding[end] = speeds[side.index()];
      if (edge != "periodic" && edges[opposite.index()] == "periodic") {
        fail(name, fmt::format("is a {}{}, so domain.{} cannot be periodic.", edge,
                               grid.open(side) ? " edge" : "", opposite.name()));
      }
      if (axis.sliding[end] != 0 && edge != "wall") {
        fail(name + "_speed", fmt::format("needs domain.{} = \"wall\".", name));
      }
    }
  }
  if (grid.mirrored) {
    if (grid.y.cells % 2 != 0 || edges[2] != edges[3] || speeds[2] != speeds[3] || speeds[0] != 0 ||
        speeds[1] != 0) {
      fail(axisymmetric ? "axisymmetric" : "mirror",
           "needs an even number of rows, a top like the bottom, and side walls at rest.");
    }
    // A periodic flow that is symmetric about the midline is symmetric about the edge too.
    grid.y.cells /= 2;
    grid.y.edges = {grid.y.periodic() ? Edge::mirror : grid.y.edges[0], Edge::mirror};
    grid.y.sliding[1] = 0;
  }
  return grid;
}

void Fluid::declare(Schema& schema) {
  declare_type(schema, type);
  schema.add("density", density, "kg/m^3", "The fluid's density.").positive();
  schema.add("viscosity", viscosity, "Pa s", "Its dynamic viscosity.").positive();
  schema.add("precision", precision, "Of the fields. Points, time and sums are always double.")
      .one_of({"single", "double"})
      .optional();
}

void Time::declare(Schema& schema) {
  declare_type(schema, type);
  schema.add("step", step, "s", "The longest step; it is shortened to land on output times.")
      .positive()
      .one_of({"auto"})
      .optional();
  schema.add("end", end, "s", "When the run ends.").positive();
  schema.add("max_step", max_step, "s", "Bounds the automatic step.").positive().optional();
}

void Coupling::declare(Schema& schema) { declare_type(schema, type); }

void Output::declare(Schema& schema) {
  schema.add("every", every, "s", "Between samples. By default, about a 200th of the run.")
      .positive()
      .optional();
  schema.add("fields", fields, "Whether diagnostics may write to fields/.").optional();
}

void Checkpoint::declare(Schema& schema) {
  schema.add("every", every, "s", "Wall-clock time between checkpoints.").at_least(0).optional();
}

void Measured::declare(Schema& schema) { schema.add("file", file, "The CSV file."); }

void Named::declare(Schema& schema) { declare_type(schema, type); }

void Diagnostic::declare(Schema& schema) {
  Named::declare(schema);
  schema.add("every", every, "s", "Between samples. By default, output.every.")
      .positive()
      .optional();
}

}  // namespace tables
}  // namespace chyle
