#pragma once

#include <chyle/field.hpp>
#include <chyle/vectors.hpp>
#include <chyle/warning.hpp>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace CHYLE_SPACE {

/// Everything that changes during a run, and all that a checkpoint holds.
struct State {
  using Array =
      std::variant<std::vector<double>, std::vector<std::uint64_t>, Vectors, VectorField, Field>;

  double time = 0;                      ///< s
  VectorField velocity;                 ///< m/s. Its ghosts are filled between steps.
  Field pressure;                       ///< Pa, as of the last output or reading; ghosts filled.
  Vectors position;                     ///< m
  Vectors point_velocity;               ///< m/s: what moved the points in the last step.
  std::vector<double> flows;            ///< m^3/s into the box, through each of Model::ports.
  std::map<std::string, Array> arrays;  ///< What components asked for, by Setup::keep().
  std::vector<Warning> warnings;        ///< In the order in which they were raised.

  /// The one list of the members, for copies and checkpoints: calls `visit(name, member...)` with
  /// the same member of each of `states`.
  template <class Visit, class... States>
  static void for_each_member(const Visit& visit, States&... states) {
    visit("time", states.time...);
    visit("velocity", states.velocity...);
    visit("pressure", states.pressure...);
    visit("position", states.position...);
    visit("point_velocity", states.point_velocity...);
    visit("flows", states.flows...);
    visit("arrays", states.arrays...);
    visit("warnings", states.warnings...);
  }

  /// Raises a warning at the present time, unless one of its code and place has been raised.
  /// Call it from evolve() or sample(), which see whole steps alone, and never from a Team.
  void warn(Warning warning);

  /// Ask this before wording a warning in every step, since words allocate.
  [[nodiscard]] bool has_warned(std::string_view code, std::string_view place) const;

  /// Adds a named array. The reference lasts as long as the state.
  template <class T>
  T& keep(const std::string& name, T initial) {
    const auto [entry, added] = arrays.emplace(name, std::move(initial));
    if (!added) {
      throw std::logic_error("The state already has an array named " + name + ".");
    }
    return std::get<T>(entry->second);
  }

  /// A named list of numbers, which are zeros if it is new.
  std::vector<double>& numbers(const std::string& name, std::size_t count) {
    const auto entry = arrays.try_emplace(name, std::vector<double>(count)).first;
    return std::get<std::vector<double>>(entry->second);
  }

  /// Takes the values of a copy of this state. References into this one stay valid.
  void restore(const State& copy);
};

}  // namespace CHYLE_SPACE
