#pragma once

#include <fmt/format.h>

#include "file_unit.hpp"
#include "mending.hpp"
#include "mesh_files.hpp"

namespace chyle {

class SurfaceFile final : public Meshed {
public:
  struct Settings {
    std::filesystem::path file;
    std::string unit;
    double scale = 1;
    double angle = 0;
    Vector about = Vector::UnitZ();
    Places centre;
    SheetSettings sheet;

    void declare(Schema& schema) {
      schema.add("file", file,
                 "STL, as text or binary; OBJ; or Gmsh's .msh, of version 2.2 or 4.1.");
      schema.add("unit", unit, R"(The length of 1 in the file, such as "mm".)");
      schema.add("scale", scale, "Multiplies its size.").positive().optional();
      schema.add("angle", angle, "rad", "Turns it anticlockwise.").optional();
      schema.add("about", about, "The axis of that turn.").optional();
      schema
          .add("centre", centre, "m",
               "Puts the middle of its extent here. With several places, each copy is a part.")
          .optional();
      sheet.declare(schema);
    }
  };

  SurfaceFile(const Settings& settings, Setup& setup)
      : SurfaceFile(placed(settings, setup), setup, settings.sheet.attach) {}

private:
  using Placed = std::pair<Mesh, Places>;

  SurfaceFile(Placed placed, const Setup& setup, const Region& attach)
      : Meshed(std::move(placed.first), std::move(placed.second), setup, attach) {}

  static Placed placed(const Settings& settings, const Setup& setup) {
    const double unit = given_unit(settings.unit, setup);
    const double size = unit * settings.scale;
    const Grid& grid = setup.grid();
    const double side = settings.sheet.side(setup);
    if (is_mirrored(grid)) {
      setup.reject("file", "gets a new mesh, which is not symmetric. " + grid.symmetry_advice());
    }
    if (settings.about.isZero(0)) {
      setup.reject("about", "is zero, and so is no axis.");
    }
    Mesh mesh = read_mesh(settings.file);
    const double extent = size * mesh.box().sizes().maxCoeff();
    if (extent > 2 * grid.size().norm() || extent < side) {
      setup.reject("unit",
                   fmt::format("makes the surface {} across, in a box of {} with triangles of {}.",
                               grid.in_words(extent), grid.in_words(grid.size().maxCoeff()),
                               grid.in_words(side)));
    }
    try {
      mend(mesh, std::pow(side / size / 4, 2));
    } catch (const InputError& error) {
      throw InputError(settings.file.string() + ": " + error.what());
    }
    const Vector middle = mesh.box().center();
    const Matrix change =
        size * Eigen::AngleAxisd(settings.angle, settings.about.normalized()).matrix();
    for (Vector& node : mesh.nodes) {
      node = change * (node - middle);
    }
    const Vector shift = settings.centre.empty() ? Vector::Zero() : Vector(mesh.box().center());
    for (Vector& node : mesh.nodes) {
      node -= shift;
    }
    fit_to_grid(mesh, side, setup);
    return {std::move(mesh), settings.centre.empty() ? Places{unit * middle} : settings.centre};
  }

  static void fit_to_grid(Mesh& mesh, double side, const Setup& setup) {
    const double area = mesh.area();
    if (area > 1e6 * side * side) {
      setup.reject("spacing", "would need millions of triangles.");
    }
    remesh(mesh, side);
    if (const double change = mesh.area() / area - 1; std::abs(change) > 0.03) {
      setup.warn(Warning{
          "lost_detail", setup.name(),
          fmt::format("In triangles of {}, the area of {} is {:+.2g}% off that of its file.",
                      setup.grid().in_words(side), setup.name(), 100 * change),
          "Its shape has finer detail than that. Use a finer grid or `spacing`, or accept this "
          "warning."});
    }
  }
};

}  // namespace chyle
