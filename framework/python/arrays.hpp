#pragma once

#include <pybind11/stl.h>

#include <chyle/field.hpp>
#include <chyle/points.hpp>

#include "python/ndarray.hpp"

/// Copies between the SDK's types and NumPy's. Python owns every array that it sees, so none can
/// dangle. Points are rows, and fields are [y, x] over the whole box, mirrored or not.
namespace chyle::python {

/// Throws a ValueError unless `found` is `shape`, in which -1 stands for any length.
void require_shape(const Shape& found, const Shape& shape);

template <class T>
[[nodiscard]] ArrayOf<T> array_of(const std::vector<T>& values) {
  auto array = ArrayOf<T>::with_shape({std::ssize(values)});
  std::ranges::copy(values, array.mutable_data());
  return array;
}
[[nodiscard]] Array array_of(const Vectors& vectors);
[[nodiscard]] Array array_of(const Places& places);
[[nodiscard]] Array array_of(const Field& field);
[[nodiscard]] Places places_of(const Array& array);

/// Faces have one more along the axis that crosses them.
[[nodiscard]] Shape shape_of(const Grid& grid, Location location);

/// The arguments of Region in _points.py.
[[nodiscard]] py::dict dict_of(const Region& region, const Points& points);

}  // namespace chyle::python
