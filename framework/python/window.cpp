#include "python/window.hpp"

#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/sensors.hpp>

namespace chyle::python {
namespace {

const Field& field_named(const Model& model, const std::string& name) {
  std::map<std::string, const Field*> fields{{"u", &model.state.velocity.x},
                                             {"v", &model.state.velocity.y},
                                             {"pressure", &model.state.pressure}};
  for (const Scalar* scalar : model.scalars) {
    fields["scalar." + scalar->name()] = &scalar->values();
  }
  std::vector<std::string> names;
  for (const auto& [known, field] : fields) {
    if (names.emplace_back(known) == name) {
      return *field;
    }
  }
  throw py::value_error(fmt::format("There is no field '{}'.{}", name, suggestion(name, names)));
}

Array state_array(const Window& window, const std::string& name) {
  const Model& model = window.look();
  return name == "position"         ? array_of(model.state.position)
         : name == "point_velocity" ? array_of(model.state.point_velocity)
                                    : array_of(field_named(model, name));
}

std::vector<double> sample(const Window& window, const std::string& name, const Array& positions) {
  const Field& field = field_named(window.look(), name);
  std::vector<double> values;
  for (const Vector& at : places_of(positions)) {
    values.push_back(field.grid().contains(at) ? cubic_at(field, at) : NAN);
  }
  return values;
}

/// What array() and region() take, but for the parts of regions.
py::tuple names_in(const Window& window) {
  const Model& model = window.look();
  std::vector<std::string> arrays{"position", "point_velocity", "u", "v", "pressure"};
  for (const Scalar* scalar : model.scalars) {
    arrays.push_back("scalar." + scalar->name());
  }
  py::list regions;
  for (const auto& [name, region] : model.points.regions()) {
    regions.append(name);
  }
  return py::make_tuple(arrays, regions);
}

py::dict box_of(const Window& window) {
  const Model& model = window.look();
  const Grid& grid = model.grid;
  using py::arg;
  return py::dict(arg("cells") = std::pair(grid.x.cells, grid.y.cells * grid.copies()),
                  arg("spacing") = std::pair(grid.x.spacing, grid.y.spacing),
                  arg("origin") = std::pair(grid.x.origin, grid.y.origin),
                  arg("depth") = grid.axisymmetric ? NAN : grid.depth,
                  arg("mirrored") = grid.mirrored, arg("axisymmetric") = grid.axisymmetric,
                  arg("density") = model.fluid.density, arg("viscosity") = model.fluid.viscosity);
}

std::vector<double>& kept(const Window& window, const std::string& name, const Array& like) {
  auto& values =
      std::get<std::vector<double>>(window.look().state.arrays.at(window.key + "." + name));
  if (std::ssize(values) != like.size()) {
    throw py::value_error(
        fmt::format("The run has kept {} numbers as '{}', but the plugin now keeps {}.",
                    values.size(), name, like.size()));
  }
  return values;
}

const Schedule& schedule_named(const Window& window, const std::string& name) {
  return window.look().find(Kind::schedule, name).as<Schedule>();
}

}  // namespace

Model& Window::look() const {
  if (model == nullptr) {
    throw std::runtime_error(
        "The model cannot be read now. A plugin may read it only within its own methods, and a "
        "simulation only between steps.");
  }
  return *model;
}

Setup& Window::making() const {
  if (setup == nullptr) {
    throw std::runtime_error("Only a plugin's setup() may do this.");
  }
  return *setup;
}

void bind_window(py::module_& module) {
  using std::string;
  py::class_<Window, std::shared_ptr<Window>>(module, "Window")
      .def_readonly("key", &Window::key)
      .def("box", box_of)
      .def("names", names_in)
      .def("array", state_array)
      .def("sample", sample)
      .def("time", [](const Window& self) { return self.look().state.time; })
      .def("images", [](const Window& self) { return self.look().points.images(); })
      .def("region",
           [](const Window& self, const string& name) {
             return dict_of(self.look().points.region(name), self.look().points);
           })
      .def("activity",
           [](const Window& self, const string& name, double time, std::size_t count) {
             auto units = Array::with_shape({static_cast<py::ssize_t>(count)});
             schedule_named(self, name).activity(time, {units.mutable_data(), count});
             return units;
           })
      .def("period", [](const Window& self,
                        const string& name) { return schedule_named(self, name).period(); })
      .def("keep",
           [](const Window& self, const string& name, const Array& first) {
             std::ignore =
                 self.making().keep(name, std::vector(first.data(), first.data() + first.size()));
           })
      .def("load",
           [](const Window& self, const string& name, Array into) {
             std::ranges::copy(kept(self, name, into), into.mutable_data());
           })
      .def("store",
           [](const Window& self, const string& name, const Array& from) {
             std::copy_n(from.data(), from.size(), kept(self, name, from).begin());
           })
      .def("reject", [](const Window& self, const string& setting,
                        const string& complaint) { self.making().reject(setting, complaint); })
      .def("warn",
           [](const Window& self, const string& code, const string& what, const string& advice) {
             self.look().state.warn({code, self.key, what, advice});
           });
}

}  // namespace chyle::python
