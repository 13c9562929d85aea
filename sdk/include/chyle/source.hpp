#pragma once

#include <chyle/component.hpp>
#include <chyle/field.hpp>
#include <optional>

namespace CHYLE_SPACE {

class Exchange;
class Scalar;

/// An opening through which fluid enters the box. With Q in m^3/s:
///
///     div u = Q footprint / depth,      Q = supply(t) - conductance * integrate(p, footprint)
struct Port {
  /// 1/m^2, or in 3D 1/m^3, at cell centres and in full precision: a shape of integral 1, less
  /// `datum`.
  Field footprint;
  /// 1/m^2, of integral 1: where the same volume leaves. Pressures are relative to the first
  /// port's. A box with a pressure edge lets volume out there, so its ports need none: leave it 0.
  Field datum;
  double conductance = 0;  ///< m^3/(s Pa); 0 for a prescribed flow.
  /// Of a network, or empty. The supply then gains the conductance times that node's pressure.
  std::string node = {};
};

/// Adds fluid, momentum or a scalar.
class Source : public Component {
public:
  static constexpr Kind kind = Kind::source;

  /// Asked once, before the solver is made.
  [[nodiscard]] virtual std::optional<Port> port() const { return std::nullopt; }

  /// m^3/s: the port's flow when there is no pressure against it.
  [[nodiscard]] virtual double supply(double /*time*/) const { return 0; }

  /// Adds a force density, N/m^3, inside the grid; the ghosts of `force` must stay zero.
  /// With pressure edges, inside means all that for_each_free_face() visits.
  virtual void add_momentum(double /*time*/, const VectorField& /*velocity*/,
                            VectorField& /*force*/) const {}

  /// Adds what it gives to a scalar and takes from it, for the step that has just been taken.
  /// `time` is that step's middle.
  virtual void add_exchange(const Scalar& /*scalar*/, double /*time*/,
                            Exchange& /*exchange*/) const {}
};

}  // namespace CHYLE_SPACE
