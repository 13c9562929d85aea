// chyle._core, which _core.pyi describes. It is private to the package.

#include <dlfcn.h>
#include <pybind11/stl/filesystem.h>

#include <chyle/subnormals.hpp>

#include "cli/command_line.hpp"
#include "cli/commands.hpp"
#include "config/config.hpp"
#include "files/host.hpp"
#include "kernel/catalog.hpp"
#include "python/readers.hpp"
#include "python/types.hpp"
#include "python/window.hpp"
#include "run/plugins.hpp"
#include "run/run.hpp"

namespace chyle::python {
namespace {

using std::filesystem::path;
using Texts = std::vector<std::string>;

/// A message may quote a file's bytes, which need not be UTF-8.
py::object text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

/// A Run that Python takes forward, and what it has had to say.
class Driven final : private Listener {
public:
  Driven(bool resumes, const RunRequest& request)
      : run_(resumes ? Run::From::folder : Run::From::config, request, *this) {
    window->model = &run_.model();
  }
  ~Driven() override { window->model = nullptr; }
  Driven(const Driven&) = delete;
  Driven& operator=(const Driven&) = delete;

  /// Goes on to the first output time from `until`, and returns true. After about `seconds` it
  /// returns false, so that Python can see to its signals. A stretch that takes much longer is
  /// given up once `stops()` is true.
  bool advance(double until, double seconds, const py::function& stops) {
    const Model& model = window->look();
    const Window::Showing none(*window, nullptr);
    stops_ = stops;
    const py::gil_scoped_release unlocked;
    const auto limit = Clock::now() + std::chrono::duration<double>(seconds);
    next_look_ = Clock::now() + between_looks;
    while (run_.going()) {
      const bool landed = run_.advance();
      if (raised_) {
        std::rethrow_exception(std::exchange(raised_, nullptr));
      }
      if (landed && model.state.time >= until * (1 - 1e-9)) {
        return true;
      }
      if (Clock::now() > limit) {
        return false;
      }
    }
    return true;
  }

  /// The failure's message, or an empty one.
  py::object end() {
    return text_of([&] {
      std::ignore = window->look();
      const Window::Showing none(*window, nullptr);
      const py::gil_scoped_release unlocked;
      return run_.end().error;
    }());
  }

  /// The warnings and notes since the last call, as summary.json has them. A note has no code.
  py::list heard() {
    std::ignore = window->look();
    py::list list;
    for (const auto& [warning, text] : std::exchange(heard_, {})) {
      using py::arg;
      list.append(py::dict(arg("code") = text_of(warning.code), arg("text") = text_of(text),
                           arg("place") = text_of(warning.place), arg("time") = warning.time,
                           arg("doubts") = warning.doubts));
    }
    return list;
  }

  [[nodiscard]] bool inherited() const { return run_.inherited(); }

  [[nodiscard]] const Run& run() const {
    std::ignore = window->look();
    return run_;
  }

  const std::shared_ptr<Window> window = std::make_shared<Window>();

private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds between_looks{500};

  /// Runs Python's handlers of signals. What one raises is no failure of the run, so it waits
  /// until the stretch has been rolled back.
  bool interrupted() override {
    if (Clock::now() < next_look_) {
      return false;
    }
    next_look_ = Clock::now() + between_looks;
    const py::gil_scoped_acquire lock;
    [[maybe_unused]] const FlushSubnormals as_numpy_expects(false);
    try {
      if (PyErr_CheckSignals() != 0) {
        throw py::error_already_set();
      }
      return stops_().cast<bool>();
    } catch (const py::error_already_set&) {
      raised_ = std::current_exception();
      return true;
    }
  }

  void warn(const Finding& warning) override { heard_.emplace_back(warning, warning.text()); }
  void note(const std::string& text) override { heard_.emplace_back(Warning{.doubts = {}}, text); }

  std::vector<std::pair<Warning, std::string>> heard_;
  py::handle stops_;  ///< Within advance().
  Clock::time_point next_look_ = Clock::time_point::max();
  std::exception_ptr raised_;
  Run run_;
};

std::unique_ptr<Driven> drive(bool resumes, const path& input, const std::optional<path>& out,
                              const Texts& overrides, const std::vector<path>& plugin_paths,
                              const py::list& offers, int threads, bool strict) {
  refuse_study(input);
  RunRequest request{input,     out.value_or(""),
                     overrides, {plugin_paths.begin(), plugin_paths.end()},
                     threads,   strict};
  request.runs =
      std::filesystem::absolute("runs");  // a script may change its directory between steps
  for (const py::handle offer : offers) {
    request.types.push_back(type_of(offer));
  }
  return std::make_unique<Driven>(resumes, request);
}

int command_line(const Texts& arguments) {
  std::vector<const char*> words{"chyle"};
  for (const std::string& argument : arguments) {
    words.push_back(argument.c_str());
  }
  return run_command_line(static_cast<int>(words.size()), words.data());
}

void take_over_as_host() {
  Dl_info sdk{};  // its library lies in the install's lib/
  dladdr(reinterpret_cast<void*>(&suggestion), &sdk);
  const auto interpreter = py::module_::import("sys").attr("executable");
  // Without -P, a file in the working directory could pass for a module.
  host() = {std::filesystem::canonical(sdk.dli_fname).parent_path().parent_path(),
            {py::module_::import("os").attr("fsencode")(interpreter).cast<std::string>(), "-P",
             "-m", "chyle"}};
  Catalog::load_script = load_script;
}

void raise_as_ours(std::exception_ptr thrown) {
  const auto raise = [](const char* name, const std::exception& error) {
    PyErr_SetObject(py::module_::import("chyle._errors").attr(name).ptr(),
                    text_of(error.what()).ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const ThreeDimensional&) {
    raise("InputError", InputError("A script cannot step a 3D config. Run it with the chyle "
                                   "command, and open its folder."));
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const std::runtime_error& error) {
    raise("RunError", error);
  }
}

void bind(py::module_& module) {
  take_over_as_host();
  py::register_local_exception_translator(raise_as_ours);
  module.attr("version") = CHYLE_VERSION;
  module.attr("prefix") = host().prefix;
  module.attr("command") = std::vector<path>(host().command.begin(), host().command.end());
  module.def("command_line", command_line);
  module.def("quantity", [](const std::string& text, const std::string& unit) {
    return notation().quantity({text}, unit);
  });
  module.def("suggestion", suggestion);
  bind_window(module);
  bind_readers(module);
  py::class_<Driven>(module, "Driven")
      .def(py::init(&drive))
      .def_readonly("window", &Driven::window)
      .def("advance", &Driven::advance)
      .def("end", &Driven::end)
      .def("heard", &Driven::heard)
      .def("inherited", &Driven::inherited)
      .def("going", [](const Driven& self) { return self.run().going(); })
      .def("end_time", [](const Driven& self) { return self.run().end_time(); })
      .def("folder", [](const Driven& self) { return self.run().folder(); });
}

}  // namespace
}  // namespace chyle::python

PYBIND11_MODULE(_core, module) { chyle::python::bind(module); }  // NOLINT: the macro's own code
