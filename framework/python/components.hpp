#pragma once

#include "python/window.hpp"

namespace chyle::python {

/// Does `work`, which calls Python. An exception there becomes an InputError if it is one, and
/// else an error with the traceback, after the words `culprit`.
void translating(const std::string& culprit, const std::function<void()>& work);

/// The component that passes its calls on to an adapter of _hosting.py. `adapt` makes that, while
/// the window shows the model and its setup.
[[nodiscard]] std::unique_ptr<Component> make_component(
    Kind kind, Setup& setup, const std::function<py::object(const py::object& window)>& adapt);

}  // namespace chyle::python
