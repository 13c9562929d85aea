#pragma once

#include <chyle/coupling.hpp>
#include <chyle/diagnostic.hpp>
#include <chyle/edges.hpp>
#include <chyle/fluid_solver.hpp>
#include <chyle/force_law.hpp>
#include <chyle/points.hpp>
#include <chyle/schedule.hpp>
#include <chyle/source.hpp>
#include <chyle/state.hpp>
#include <chyle/stepper.hpp>
#include <chyle/team.hpp>
#include <deque>
#include <memory>

namespace CHYLE_SPACE {

struct Fluid {
  double density = 0;    ///< kg/m^3
  double viscosity = 0;  ///< Pa s
};

/// A component, as the config named it.
struct Member {
  Kind kind;
  std::string name;  ///< Such as "wall_tension"; for a solver, stepper or coupling, its kind.
  std::string key;   ///< Such as "force.wall_tension".
  std::unique_ptr<Component> component;
  Output output;
  double seconds = 0;  ///< Spent in it while Model::profiling was on.

  template <class Interface>
  [[nodiscard]] Interface& as() const {
    return static_cast<Interface&>(*component);
  }
};

/// A port, with the source that opened it.
struct OpenPort : Port {
  const Member* source;
};

/// Markers that a diagnostic moves, for pictures. A position that is NaN is not shown.
struct Swarm {
  std::string name;
  const Vectors* position;
};

class Circuit;
class Setup;
struct Type;

/// One simulation: the grid, the points, the state, and the components that are wired so far.
struct Model {
  Model(const Grid& grid, const Fluid& fluid, int threads = 1);

  /// Makes a component and wires it in. Kinds must come in the order of Kind.
  Member& add(const Type& type, Setup& setup);

  /// Ends the layout and puts the points at their starts. The first component after the
  /// structures does this itself.
  void finish_layout();

  /// Lets the scalars name each other. The solver, or any later component, does this itself.
  void connect_scalars();

  /// Likewise joins the networks to each other and to the flow, and checks them.
  void connect_networks();

  /// Advances the scalars, and lets every component bring its state up to date, after a step.
  void evolve(double length);

  [[nodiscard]] std::vector<Member*> all(Kind kind);
  /// The components that have some further interface, such as Constraint or PorousLaw.
  template <class Interface>
  [[nodiscard]] std::vector<std::pair<const Member*, const Interface*>> all_of() const {
    std::vector<std::pair<const Member*, const Interface*>> found;
    for (const Member& member : members) {
      if (const auto* component = dynamic_cast<const Interface*>(member.component.get())) {
        found.emplace_back(&member, component);
      }
    }
    return found;
  }
  /// Throws an InputError that suggests the nearest name.
  [[nodiscard]] Member& find(Kind kind, const std::string& name);
  /// The model's one solver, coupling or stepper.
  [[nodiscard]] Member& only(Kind kind);

  const Grid grid;
  const Fluid fluid;
  Team team;
  Points points;
  State state;
  Edges edges{grid, state};
  std::vector<OpenPort> ports;
  std::vector<Swarm> swarms;
  std::vector<Scalar*> scalars;
  Circuit* circuit = nullptr;  ///< All networks together. Null with no part.
  /// m/s, in the State: how fast each point last moved through the fluid. Null with no PorousLaw.
  Vectors* seepage = nullptr;
  std::vector<double> pressure_intervals;  ///< s: see Setup::need_pressure().
  std::deque<Member> members;
  double step_length = 0;  ///< s: of the step that is being taken, or 0 before the first.
  bool profiling = false;

private:
  bool laid_out_ = false;
  bool connected_ = false;
  bool joined_ = false;
};

}  // namespace CHYLE_SPACE
