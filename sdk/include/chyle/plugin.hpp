#pragma once

#include <chyle/descriptor.hpp>
#include <chyle/setup.hpp>
#include <functional>
#include <type_traits>

namespace CHYLE_SPACE {

/// What a type is right for, beyond periodic, mirror and wall edges. Where a type would need an
/// ability that it has not declared, it is refused by name.
struct Abilities {
  /// Asked of a solver, a stepper and a scalar in a box with an open edge, and of a source in a box
  /// with a pressure edge. See StokesProblem, Dynamics::solve() and Source::add_momentum().
  bool open_edges = false;
  /// Asked of all but structures and schedules, when Grid::axisymmetric is set.
  bool axisymmetric = false;
  /// Asked of a stepper in a model with a PorousLaw. See Dynamics::seep().
  bool porous_walls = false;
  /// Asked of all but schedules, parts and networks, in a config with no [domain].
  bool no_grid = false;
};

/// What `type = "..."` in a config can name.
struct Type {
  Kind kind;
  std::string name;
  std::string summary;
  /// Shows the schema, whose variables hold the defaults, to a visitor.
  std::function<void(const std::function<void(const Schema&)>&)> describe;
  std::function<std::unique_ptr<Component>(Setup&)> create;
  /// About how many bytes it needs on a grid, beyond a few fields. Checked before it is made.
  std::function<double(const Grid&)> memory = [](const Grid&) { return 0.0; };
  Abilities supports{};       ///< Such as `registry.add<T>(...).supports.open_edges = true;`
  std::string job{};          ///< What a user wants it for, such as "Bending". Lists are by this.
  std::string preferred{};    ///< When to choose it over others, such as "for most curves".
  std::string former_name{};  ///< Configs may still use it.
  std::string instead{};      ///< What to use in a dimension that it is not built for: a sentence.
};

class Registry {
public:
  /// T derives from one of the interfaces of Kind. It has a struct `Settings` with a method
  /// `declare(Schema&)`, and a constructor from (Settings) or (Settings, Setup&).
  template <class T>
  Type& add(std::string name, std::string summary) {
    using Settings = typename T::Settings;
    const auto describe = [](const std::function<void(const Schema&)>& visit) {
      Settings settings{};
      Schema schema;
      settings.declare(schema);
      visit(schema);
    };
    const auto create = [](Setup& setup) -> std::unique_ptr<Component> {
      Settings settings{};
      setup.read([&](Schema& schema) { settings.declare(schema); });
      if constexpr (std::is_constructible_v<T, Settings, Setup&>) {
        return std::make_unique<T>(std::move(settings), setup);
      } else {
        return std::make_unique<T>(std::move(settings));
      }
    };
    Type& type =
        types_.emplace_back(Type{T::kind, std::move(name), std::move(summary), describe, create});
    type.supports = supports;
    type.job = job;
    return type;
  }

  /// For a type that is made in some other way, as those in Python are.
  Type& add(Type type) { return types_.emplace_back(std::move(type)); }

  Abilities supports;  ///< For all types that are added from here on.
  std::string job;     ///< Likewise.

  [[nodiscard]] const std::deque<Type>& types() const { return types_; }

  void list(std::vector<Offer>& offers) const {
    for (const Type& type : types_) {
      offers.push_back({type.kind, type.name, type.former_name, type.job, type.instead});
    }
  }

private:
  std::deque<Type> types_;
};

/// For a component that has no settings: `using Settings = chyle::NoSettings;`
struct NoSettings {
  void declare(Schema& /*schema*/) {}
};

}  // namespace CHYLE_SPACE

#ifndef CHYLE_PLUGIN_NAME
#define CHYLE_PLUGIN_NAME "unnamed"  // chyle_add_plugin() sets it
#endif

/// Once in each library: `CHYLE_PLUGIN(registry) { registry.add<MyLaw>("my_law", "What it is."); }`
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CHYLE_PLUGIN(registry)                                                                  \
  extern "C" __attribute__((used, visibility("default"), section(CHYLE_DESCRIPTOR_SECTION)))    \
  const ChyleDescriptor chyle_descriptor{CHYLE_ABI_VERSION, CHYLE_COMPILER_ABI CHYLE_SPACE_ABI, \
                                         CHYLE_PLUGIN_NAME};                                    \
  extern "C" __attribute__((visibility("default"))) void chyle_register(chyle::Registry&);      \
  extern "C" __attribute__((visibility("default"))) void chyle_list(                            \
      std::vector<chyle::Offer>& offers) {                                                      \
    chyle::Registry all;                                                                        \
    chyle_register(all);                                                                        \
    all.list(offers);                                                                           \
  }                                                                                             \
  extern "C" __attribute__((visibility("default"))) void chyle_register(chyle::Registry& registry)
// NOLINTEND(bugprone-macro-parentheses)
