#pragma once

#include <pybind11/pybind11.h>

#include <span>
#include <vector>

namespace chyle::python {

namespace py = pybind11;
using Shape = std::vector<py::ssize_t>;

/// A NumPy array of T, row by row with no gaps.
///
/// It is made by NumPy's Python functions, and read through the buffer protocol, which are the same
/// in every version. pybind11/numpy.h reads NumPy's own structs: before pybind11 2.12 it misreads
/// those of NumPy 2 in silence.
template <class T>
class ArrayOf {
public:
  ArrayOf() = default;

  /// The object itself if it is such an array, and else a copy that is.
  explicit ArrayOf(const py::handle& like) { hold(numpy().attr("asarray")(like, code, "C")); }

  /// Its values are not set.
  [[nodiscard]] static ArrayOf with_shape(const Shape& shape) {
    py::tuple lengths(shape.size());
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      lengths[axis] = shape[axis];
    }
    ArrayOf array;
    array.hold(numpy().attr("empty")(lengths, code));
    return array;
  }

  [[nodiscard]] const py::object& object() const { return object_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] py::ssize_t size() const { return std::ssize(values_); }
  [[nodiscard]] const T* data() const { return values_.data(); }
  [[nodiscard]] T operator()(py::ssize_t row, py::ssize_t column) const {
    return values_[row * shape_[1] + column];
  }

  [[nodiscard]] T* mutable_data() {
    if (read_only_) {
      throw py::value_error("The array is read-only.");
    }
    return values_.data();
  }

private:
  static constexpr const char* code = py::format_descriptor<T>::value;

  /// A static's own guard would deadlock, since an import lets go of the interpreter's lock.
  static py::handle numpy() {
    static PyObject* module = nullptr;
    if (module == nullptr) {
      module = py::module_::import("numpy").release().ptr();
    }
    return module;
  }

  void hold(py::object array) {
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_C_CONTIGUOUS) != 0) {
      throw py::error_already_set();
    }
    values_ = {static_cast<T*>(view.buf), static_cast<std::size_t>(view.len) / sizeof(T)};
    shape_.assign(view.shape, view.shape + view.ndim);
    read_only_ = view.readonly != 0;
    PyBuffer_Release(&view);  // NumPy moves no array that somebody else refers to
    object_ = std::move(array);
  }

  py::object object_;
  std::span<T> values_;
  Shape shape_;
  bool read_only_ = true;
};

using Array = ArrayOf<double>;

}  // namespace chyle::python

template <class T>
struct pybind11::detail::type_caster<chyle::python::ArrayOf<T>> {
  PYBIND11_TYPE_CASTER(chyle::python::ArrayOf<T>, const_name("numpy.ndarray"));

  bool load(handle source, bool /*convert*/) {
    value = chyle::python::ArrayOf<T>(source);
    return true;
  }

  static handle cast(const chyle::python::ArrayOf<T>& array, return_value_policy /*policy*/,
                     handle /*parent*/) {
    return array.object().inc_ref();
  }
};
