#pragma once

#include "python/arrays.hpp"

namespace chyle::python {

/// The program's own readers of a run folder, so that Python has no second parser of its formats.
void bind_readers(py::module_& module);

}  // namespace chyle::python
