#include "python/readers.hpp"

#include <pybind11/stl/filesystem.h>

#include <nlohmann/json.hpp>

#include "files/json_file.hpp"
#include "files/run_summary.hpp"
#include "report/report.hpp"
#include "report/vtk_reader.hpp"

namespace chyle::python {
namespace {

using std::filesystem::path;

py::list index_of(const path& file) {
  py::list frames;
  vtk::read_index(file, [&](const vtk::Entry& entry) {
    frames.append(py::make_tuple(entry.time, entry.volume.empty() ? entry.grid : entry.volume,
                                 entry.points.empty() ? std::nullopt : std::optional(entry.points),
                                 entry.plane.empty() && entry.volume.empty() ? 2 : 3));
  });
  return frames;
}

py::dict image_of(const path& file) {
  vtk::Image image;
  vtk::read_image(file, image);
  py::dict scalars;
  for (const auto& [name, unit, size, values] : image.scalars) {
    scalars[name.c_str()] = py::make_tuple(unit, size, array_of(values));
  }
  using py::arg;
  return py::dict(arg("cells") = image.cells, arg("origin") = image.origin,
                  arg("spacing") = image.spacing, arg("velocity") = array_of(image.velocity),
                  arg("pressure") = array_of(image.pressure),
                  arg("vorticity") = array_of(image.vorticity), arg("scalars") = scalars);
}

py::dict points_of(const path& file) {
  vtk::PolyData data;
  vtk::read_poly_data(file, data);
  py::dict values;
  for (const auto& [name, numbers] : data.values) {
    values[name.c_str()] = array_of(data.vectors.contains(name) ? data.vectors.at(name) : numbers);
  }
  const auto cells = [](const vtk::Cells& list) {
    return py::make_tuple(array_of(list.connectivity), array_of(list.offsets));
  };
  using py::arg;
  return py::dict(arg("position") = array_of(data.positions),
                  arg("structure") = array_of(data.structure), arg("values") = values,
                  arg("lines") = cells(data.lines), arg("polygons") = cells(data.polys));
}

}  // namespace

void bind_readers(py::module_& module) {
  module.def("read_summary",
             [](const path& folder) { return json_text(read_run_summary(folder)); });
  module.def("read_json", [](const path& file, int newest) {
    return json_text(read_versioned_json(file, newest));
  });
  module.def("read_index", index_of);
  module.def("read_image", image_of);
  module.def("read_points", points_of);
  module.def("write_report", write_report);
}

}  // namespace chyle::python
