#pragma once

#include <array>
#include <chyle/component.hpp>
#include <chyle/errors.hpp>
#include <chyle/vectors.hpp>
#include <optional>
#include <span>

namespace CHYLE_SPACE {

class Circuit;
struct Member;

/// One use of a part, between two nodes of a network or at one.
struct Element {
  static constexpr int outside = -1;

  std::string name;
  const Member* part = nullptr;
  std::array<int, 2> nodes{outside, outside};  ///< From and to. Flows count that way.
  double length = NAN;                         ///< m. NaN stands for the part's own.
  double size = 1;                             ///< Multiplies the part's diameter.
  double strength = 1;                         ///< Multiplies its muscle's.
  int unit = -1;        ///< Of a schedule. By default, how many that contract lie upstream.
  double distance = 0;  ///< m: from the nearest inlet to its middle. The circuit finds it,
  double height = 0;    ///< m: and that of its middle.
  Origin origin = {};   ///< For messages.
};

/// A law that any number of a network's elements follow. Each may have one variable of its own,
/// such as its volume, which the circuit steps implicitly and keeps in the State.
class Part : public Component {
public:
  static constexpr Kind kind = Kind::part;

  struct Nature {
    int ends = 2;                ///< With one, that is `from`, whichever way its flow is shown.
    double length = 0;           ///< m
    bool holds_volume = false;   ///< Whether the variable is a volume, m^3.
    bool sets_pressure = false;  ///< Whether a network with it alone has a level of pressure.
    bool contracts = false;      ///< Whether each element is a unit of a schedule.
  };

  struct Variable {
    double start = 0;
    double scale = 0;       ///< Errors count against this, or its largest size so far. 0 for none.
    bool positive = false;  ///< Whether iterations must keep it above 0.
  };

  /// The end of an implicit step.
  struct Stage {
    double time;   ///< s
    double slope;  ///< 1/s: the derivative of a variable's rate by the variable.
  };

  /// The pressures, Pa, are carried to the height of the element's middle, so a law needs no
  /// gravity.
  struct Values {
    double from;
    double to;
    double variable;
    double rate;  ///< Of the variable, per second.
  };

  /// A value and its derivatives. That by the variable includes Stage::slope times that by its
  /// rate.
  struct Linear {
    double value = 0;
    double by_from = 0;
    double by_to = 0;
    double by_variable = 0;
  };

  struct Equations {
    Linear inflow;                ///< m^3/s, at `from`.
    Linear outflow;               ///< m^3/s, at `to`.
    Linear residual{0, 0, 0, 1};  ///< Of the variable's equation, which is to be 0.
  };

  [[nodiscard]] virtual Nature nature() const = 0;

  /// Called once for each element, in the order that all later calls use. The element lasts.
  virtual Variable add(const Element& /*element*/) { return {}; }

  /// Sets the equations of each element.
  virtual void evaluate(const Stage& stage, std::span<const Values> values,
                        std::span<Equations> equations) const = 0;

  /// Pa, for an end that holds its node at a pressure whatever flows. Its equations are not read.
  [[nodiscard]] virtual std::optional<double> held_pressure(double /*time*/) const {
    return std::nullopt;
  }

  /// Sees each step's outcome, and may warn.
  virtual void review(std::span<const Values> /*values*/) {}

  /// For gauges, of the n-th element: Pa inside it, and m.
  [[nodiscard]] virtual double pressure(int /*n*/, const Values& values) const {
    return (values.from + values.to) / 2;
  }
  [[nodiscard]] virtual double diameter(int /*n*/, const Values& /*values*/) const { return NAN; }
};

/// Lays out elements between named nodes. Networks that name the same node are joined there.
class Network : public Component {
public:
  static constexpr Kind kind = Kind::network;

  virtual void lay_out(Circuit& circuit) const = 0;
};

}  // namespace CHYLE_SPACE
