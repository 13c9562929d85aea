#pragma once

#include <chyle/settings.hpp>
#include <chyle/state.hpp>
#include <chyle/value.hpp>

namespace CHYLE_SPACE {

/// What a config says of one open side. With the outflow Q, a pressure edge has
///
///     p = stored + resistance Q,
///     compliance d(stored)/dt = Q - (stored - pressure(t)) / distal_resistance
///
/// which is a three-element Windkessel. Without a compliance, stored = pressure(t).
struct EdgeCondition {
  VectorFormula velocity = padded();        ///< Of the place and t.
  Formula pressure = Formula::constant(0);  ///< Of t.
  double resistance = 0;                    ///< Pa s/m^3
  double compliance = 0;                    ///< m^3/Pa
  double distal_resistance = 0;             ///< Pa s/m^3
  /// Pa: `stored` at the start. NaN stands for pressure(0).
  double initial_pressure = std::numeric_limits<double>::quiet_NaN();
  std::string node;  ///< Of a network, which then takes the place of the pressure and the load.

  void declare(Schema& schema, BoxSide side);
};

/// The open sides of a model, as time goes on. Dynamics hands their values to the solver.
class Edges {
public:
  /// Until set() is called, all given velocities and pressures are zero.
  Edges(const Grid& grid, State& state);

  /// Takes the whole box's conditions, once, for a run of `duration` seconds. Throws an InputError
  /// at the place in `table`, which is [domain], if they do not suit the grid or cannot balance.
  void set(const PerSide<EdgeCondition>& conditions, double duration, const SettingsTree& table);
  void set(const PerSide<EdgeCondition>& conditions, double duration);

  /// Brings values() to a solve from State::time to `time`, with the pressures of `lead` seconds
  /// before its end. It changes no state, so a step may look ahead more than once.
  void look_ahead(double time, double lead = 0);

  /// One for each side, or none if no side is open.
  [[nodiscard]] std::span<const EdgeValues> values() const { return values_; }

  [[nodiscard]] const EdgeCondition& condition(BoxSide side) const {
    return conditions_[side.index()];
  }

  /// Moves the outlets' loads on, by the flows at the end of a step.
  void evolve(double length);

private:
  void start();
  void sample_velocities(double time);
  void balance(double time);

  const Grid& grid_;
  State& state_;
  PerSide<EdgeCondition> conditions_;
  PerSide<std::vector<double>*> histories_{};  ///< In the state; null for a side with no load.
  std::vector<EdgeValues> values_;
  bool steady_ = true;
  double sampled_ = std::numeric_limits<double>::quiet_NaN();  ///< s: the velocities' time.
  double excused_ = 0;  ///< The largest share by which flows that balance have missed on the grid.
  double largest_flow_ = 0;  ///< m^3/s
};

}  // namespace CHYLE_SPACE
