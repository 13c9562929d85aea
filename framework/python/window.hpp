#pragma once

#include <chyle/setup.hpp>
#include <utility>

#include "python/arrays.hpp"

namespace chyle::python {

/// Python's only way to a model. It is shut whenever the model may be changing or gone, and a look
/// through it is then an exception. Only the holder of the interpreter's lock may touch it.
struct Window {
  Model* model = nullptr;
  Setup* setup = nullptr;  ///< While a plugin is being made.
  std::string key;         ///< Of the plugin, such as "force.tether".

  /// While it lives, a window shows this model, or none.
  class Showing {
  public:
    Showing(Window& window, Model* model)
        : window_(window), before_(std::exchange(window.model, model)) {}
    ~Showing() { window_.model = before_; }
    Showing(const Showing&) = delete;
    Showing& operator=(const Showing&) = delete;

  private:
    Window& window_;
    Model* before_;
  };

  /// These throw if it is shut.
  [[nodiscard]] Model& look() const;
  [[nodiscard]] Setup& making() const;
};

void bind_window(py::module_& module);

}  // namespace chyle::python
