#include "python/arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace chyle::python {

void require_shape(const Shape& found, const Shape& shape) {
  if (!std::ranges::equal(found, shape, [](auto has, auto due) { return due < 0 || has == due; })) {
    std::vector<std::string> due;
    due.reserve(shape.size());
    for (const py::ssize_t length : shape) {
      due.push_back(length < 0 ? "n" : std::to_string(length));
    }
    throw py::value_error(fmt::format("An array of shape ({}) is needed, but this has ({}).",
                                      fmt::join(due, ", "), fmt::join(found, ", ")));
  }
}

Array array_of(const Vectors& vectors) {
  auto array = Array::with_shape({vectors.cols(), 2});
  Eigen::Map<Eigen::Matrix2Xd>(array.mutable_data(), 2, vectors.cols()) = vectors;
  return array;
}

Array array_of(const Places& places) {
  auto array = Array::with_shape({std::ssize(places), 2});
  double* value = array.mutable_data();
  for (const Vector& place : places) {
    value = std::copy_n(place.data(), 2, value);
  }
  return array;
}

Array array_of(const Field& field) {
  auto array = Array::with_shape(shape_of(field.grid(), field.location()));
  double* value = array.mutable_data();
  const py::ssize_t rows = array.shape()[0];
  const py::ssize_t columns = array.shape()[1];
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      *value++ = field.unfolded(i, j);
    }
  }
  return array;
}

Places places_of(const Array& array) {
  require_shape(array.shape(), {-1, 2});
  Places places;
  for (py::ssize_t k = 0; k < array.shape()[0]; ++k) {
    places.emplace_back(array(k, 0), array(k, 1));
  }
  return places;
}

Shape shape_of(const Grid& grid, Location location) {
  return {grid.y.cells * grid.copies() + (location == Location::y_face ? 1 : 0),
          grid.x.cells + (location == Location::x_face ? 1 : 0)};
}

py::dict dict_of(const Region& region, const Points& points) {
  Places start;
  std::vector<double> length;
  for (const int k : region) {
    start.push_back(points.start(k));
    length.push_back(points.length(k));
  }
  py::list curves;
  for (const Curve& curve : region.curves) {
    curves.append(array_of(curve.points));
  }
  py::list segments;
  for (const auto& [from, to, spacing, shift] : points.segments_within(region)) {
    segments.append(py::make_tuple(from, to, spacing, shift.x(), shift.y()));
  }
  using py::arg;
  return py::dict(arg("name") = region.name, arg("points") = region.points,
                  arg("start") = array_of(start), arg("length") = array_of(length),
                  arg("units") = region.units(), arg("curves") = curves, arg("segments") = segments,
                  arg("triangles") = region.triangles);
}

}  // namespace chyle::python
