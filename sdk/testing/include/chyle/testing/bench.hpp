#pragma once

#include <chyle/plugin.hpp>
#include <chyle/testing/checks.hpp>
#include <concepts>
#include <initializer_list>

namespace CHYLE_SPACE::testing {

/// A setting's value: a number in SI units, a name, a list, or a function for a formula. That takes
/// three numbers; or in 3D four, if the formula is of x, y, z and t.
struct Input {
  using Function = std::function<double(double, double, double)>;

  Input(bool value) : data(value) {}
  Input(int value) : data(static_cast<double>(value)) {}
  Input(double value) : data(value) {}
  Input(const char* text) : data(std::string(text)) {}
  Input(std::string text) : data(std::move(text)) {}
  Input(std::initializer_list<Input> list) : data(std::vector<Input>(list)) {}
  Input(std::invocable<double, double, double> auto function) : data(Function(function)) {}
  template <std::invocable<double, double, double, double> Four>
    requires(dimensions > 2)
  Input(Four function) : data(Formula::of_four(function)) {}
  /// One value for each axis.
  Input(const Vector& vector) : data(std::vector<Input>(vector.begin(), vector.end())) {}

  std::variant<bool, double, std::string, std::vector<Input>, Function, Formula> data;
};

struct Entry {
  std::string key;
  Input value;
};

/// A periodic box of 1 m each way. In 3D it is a cube.
[[nodiscard]] Grid unit_square(int cells = dimensions == 2 ? 32 : 16);

/// Wires a model in memory, with no config and no run folder.
///
///     Bench bench;
///     bench.add_ring();
///     CHECK(bench.check("tether", {{"on", "ring"}, {"stiffness", 2}}) == no_faults);
class Bench {
public:
  /// Loads the plugins that lie beside the running program, and then Chyle's own.
  explicit Bench(const Grid& grid = unit_square(), const Fluid& fluid = {1, 0.1}, int threads = 1);

  /// Loads one more plugin. Of two types with one name, the first is used.
  void load(const std::filesystem::path& library);

  /// Makes a component, which is named after its type by default. Add them in the order of Kind.
  /// The cosine coupling and the FFT solver are added where a later kind needs one.
  Member& add(const std::string& type, std::initializer_list<Entry> settings = {},
              const std::string& name = "");

  /// The structure "ring": an ellipse round the middle of the box.
  Member& add_ring();

  /// Adds a component, and checks it as its kind asks.
  [[nodiscard]] Faults check(const std::string& type, std::initializer_list<Entry> settings = {});

  Registry registry;  ///< For types that a test defines itself. They come before all others.
  Model model;

private:
  void load_folder(const std::filesystem::path& folder);
  [[nodiscard]] const Type& find(const std::string& name) const;

  Registry loaded_;
  std::vector<std::unique_ptr<Notation>> notations_;
};

}  // namespace CHYLE_SPACE::testing
