#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <chyle/field.hpp>
#include <chyle/points.hpp>

/// Copies between the SDK's types and NumPy's. Python owns every array that it sees, so none can
/// dangle. Points are rows, and fields are [y, x] over the whole box, mirrored or not.
namespace chyle::python {

namespace py = pybind11;

template <class T>
using ArrayOf = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Array = ArrayOf<double>;

/// Throws a ValueError unless `array` has this shape, in which -1 stands for any length.
void require_shape(const py::array& array, const std::vector<py::ssize_t>& shape);

template <class T>
[[nodiscard]] ArrayOf<T> array_of(const std::vector<T>& values) {
  return ArrayOf<T>(std::ssize(values), values.data());
}
[[nodiscard]] Array array_of(const Vectors& vectors);
[[nodiscard]] Array array_of(const Places& places);
[[nodiscard]] Array array_of(const Field& field);
[[nodiscard]] Places places_of(const Array& array);

/// Faces have one more along the axis that crosses them.
[[nodiscard]] std::vector<py::ssize_t> shape_of(const Grid& grid, Location location);

/// The arguments of Region in _points.py.
[[nodiscard]] py::dict dict_of(const Region& region, const Points& points);

}  // namespace chyle::python
