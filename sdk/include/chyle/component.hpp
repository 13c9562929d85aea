#pragma once

#include <chyle/warning.hpp>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace chyle {

/// The interfaces, in the order in which a model's components are made.
enum class Kind : std::uint8_t {
  structure,
  coupling,
  scalar,
  schedule,
  part,
  network,
  force,
  source,
  fluid,
  stepper,
  diagnostic
};

[[nodiscard]] std::string_view name_of(Kind kind);

/// A plugin's type, as a program of the other dimension sees it, to refuse it by name.
struct Offer {
  Kind kind;
  std::string name;
  std::string former_name;
  std::string job;
  std::string instead;
};

/// What all interfaces share. Whatever a component changes during a run belongs in the State
/// (see Setup::keep); any other member must be a cache that cannot affect the results.
class Component {
public:
  Component() = default;
  virtual ~Component();
  Component(const Component&) = delete;
  Component& operator=(const Component&) = delete;

  /// Brings the component's own state up to date after a step of `length` seconds.
  /// The step may yet be rolled back, so write no output here.
  virtual void evolve(double /*length*/) {}

  /// s: the longest step that its explicit terms allow, such as a part of a wave's period. It is
  /// asked before each stretch of steps, and must follow from the State alone.
  [[nodiscard]] virtual double step_limit() const { return INFINITY; }

  /// Adds its doubts about a finished run as a whole, from the State alone. A longer run may lift
  /// them. Their place is the component's key, unless they name one.
  virtual void add_doubts(std::vector<Warning>& /*doubts*/) const {}
};

}  // namespace chyle
