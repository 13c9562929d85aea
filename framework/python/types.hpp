#pragma once

#include <chyle/plugin.hpp>

#include "python/arrays.hpp"

namespace chyle::python {

/// The type that an Offer of _hosting.py stands for. It may be copied, used and destroyed only
/// with the interpreter's lock held.
[[nodiscard]] Type type_of(const py::handle& offer);

/// Runs a plugin's file, and registers the classes in it. A fault in the file is an InputError.
void load_script(const std::filesystem::path& script, Registry& registry);

}  // namespace chyle::python
