#include "kernel/tables.hpp"

#include <fmt/ranges.h>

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

/// Gives a grid what only those of its own dimension have.
template <class AnyGrid, class AnyDomain>
AnyGrid grid_of(const std::array<Axis, dimensions>& along, const AnyDomain& domain,
                const PerSide<Vector>& sliding) {
  if constexpr (dimensions == 2) {
    const double depth =
        domain.axisymmetric ? std::numbers::pi * domain.size.y() / 2 : domain.depth;
    return {along[0],        along[1],           depth, domain.mirror || domain.axisymmetric,
            Precision::full, domain.axisymmetric};
  } else {
    AnyGrid grid{along[0], along[1], along.back(), {false, domain.mirror, domain.mirror_z}};
    for (const BoxSide side : box_sides) {
      grid.second_sliding[side.index()] = sliding[side.index()][axes_along(side).back()];
    }
    return grid;
  }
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
  schema.add("size", size, "m", "The box's sides. Three values make a config 3D.").positive();
  schema.add("origin", origin, "m", "Its lowest corner.").optional();
  schema.add("spacing", spacing, "m", "The side of a cell. Give this or `cells`.")
      .positive()
      .optional();
  schema.add("cells", cells, "How many cells lie along each axis.").positive().optional();
  schema.add("mirror", mirror, "All is symmetric about the middle of y: computes the lower half.")
      .optional();
  if (dimensions == 2) {
    schema.add("depth", depth, "m", "Turns forces into force densities, and areas into volumes.")
        .positive()
        .optional();
  } else {
    schema.add("mirror_z", mirror_z, "The same along z. With both, a quarter is computed.")
        .optional();
  }
  schema.add("axisymmetric", axisymmetric, "Turns a flat box, with no `depth`, about its midline.")
      .optional();
  for (const BoxSide side : box_sides) {
    const std::string name = side.name();
    schema
        .add(name, edges[side.index()] = "periodic",
             "This edge. A mirror is a wall without friction.")
        .one_of(edge_names)
        .optional();
    schema
        .add(name + "_speed", speeds[side.index()], "m/s",
             dimensions == 2
                 ? "How fast this wall slides along itself."
                 : "How this wall slides: [x, y, z], or one speed along its first axis.")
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
  const std::string made = fmt::format("gives {:.10g} cells", fmt::join(counts, " x "));
  if (counts.prod() > Grid::most_cells) {
    fail(key, fmt::format("{}, past the limit of {:.0f} cells.", made, Grid::most_cells));
  }
  if ((counts.array() - counts.array().round()).abs().maxCoeff() > 1e-6) {
    fail(key, made + " in domain.size, and all must be whole numbers.");
  }
  if (counts.minCoeff() < 2 * Grid::ghosts - 0.5) {
    fail(key, fmt::format("{}, and each must be at least {}.", made, 2 * Grid::ghosts));
  }
  if (axisymmetric && dimensions == 3) {
    fail("axisymmetric", "must be false in a box with three sizes.");
  } else if (axisymmetric && table.count("depth") > 0) {
    fail("depth",
         "has no meaning with domain.axisymmetric. Remove it, or drop it by depth = false.");
  }

  std::array<Axis, dimensions> along;
  PerSide<Vector> sliding;
  for (const BoxSide side : box_sides) {
    const std::string name = side.name();
    const std::string& edge = edges[side.index()];
    const BoxSide opposite{side.axis, 1 - side.end};
    Axis& axis = along[side.axis];
    axis.cells = static_cast<int>(std::lround(counts[side.axis]));
    axis.spacing = size[side.axis] / axis.cells;
    axis.origin = origin[side.axis];
    axis.edges[side.end] =
        static_cast<Edge>(std::ranges::find(edge_names, edge) - edge_names.begin());
    if (edge != "periodic" && edges[opposite.index()] == "periodic") {
      fail(name, fmt::format("is a {}{}, so domain.{} cannot be periodic.", edge,
                             axis.edges[side.end] > Edge::wall ? " edge" : "", opposite.name()));
    }
    const std::vector<double> given{speeds[side.index()]};
    Vector& speed = sliding[side.index()].setZero();
    if (given.size() == 1) {
      speed[axes_along(side).front()] = given.front();
    } else if (given.size() == dimensions && given[side.axis] == 0) {
      speed = Vector(given.data());
    } else if (!given.empty()) {
      fail(name + "_speed", fmt::format("needs [x, y, z], with a {} of 0.", axis_name(side.axis)));
    }
    axis.sliding[side.end] = speed[axes_along(side).front()];
    if (!speed.isZero(0) && edge != "wall") {
      fail(name + "_speed", fmt::format("needs domain.{} = \"wall\".", name));
    }
  }
  for (int direction = 1; direction < dimensions; ++direction) {
    const BoxSide low{direction, 0};
    const BoxSide high{direction, 1};
    Axis& axis = along[direction];
    if (direction == 1 ? !mirror && !axisymmetric : !mirror_z) {
      continue;
    }
    if (axis.cells % 2 != 0 || axis.edges[0] != axis.edges[1] ||
        sliding[low.index()] != sliding[high.index()] ||
        std::ranges::any_of(sliding, [&](const Vector& speed) { return speed[direction] != 0; })) {
      fail(direction == 2 ? "mirror_z"
           : axisymmetric ? "axisymmetric"
                          : "mirror",
           fmt::format(
               "needs an even number of rows, a {} like the {}, and side walls at rest along {}.",
               high.name(), low.name(), axis_name(direction)));
    }
    // A periodic flow that is symmetric about the midline is symmetric about the edge too.
    axis.cells /= 2;
    axis.edges = {axis.periodic() ? Edge::mirror : axis.edges[0], Edge::mirror};
    axis.sliding[1] = 0;
    sliding[high.index()][axes_along(high).back()] = 0;
  }
  return grid_of<Grid>(along, *this, sliding);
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
