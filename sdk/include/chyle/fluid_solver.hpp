#pragma once

#include <chyle/component.hpp>
#include <chyle/field.hpp>
#include <span>

namespace CHYLE_SPACE {

/// With laplacian() as L, and Model::ports and their flow laws (see Port):
///
///     inertia u - viscosity L u + grad p = force,      div u = sum of Q footprint / depth
///
/// L and grad read the ghosts that fill_ghosts() gives. The first equation holds on the faces of
/// pressure edges too, where p = EdgeValues::pressure + EdgeValues::resistance * outflow().
struct StokesProblem {
  double inertia;    ///< kg/(m^3 s), positive: the density over a time step.
  double viscosity;  ///< Pa s, positive.
  /// N/m^3, zero on faces that are not free. The solver may change its ghosts.
  VectorField& force;
  std::span<const double> supplies;  ///< m^3/s, one for each port.
  /// Read it by linear_part().
  bool sliding = true;
  std::span<const EdgeValues> edges{};  ///< One for each side, or none if all their values are 0.

  /// Whether only the answer to the force is wanted. Walls and velocity edges are then at rest, and
  /// EdgeValues::pressure counts as zero.
  [[nodiscard]] bool linear_part() const { return !sliding; }

  /// What a side gives, with linear_part() allowed for: see EdgeValues.
  [[nodiscard]] bool moves(BoxSide side) const {
    return !linear_part() && !edges.empty() && force.grid().edge(side) == Edge::velocity;
  }
  [[nodiscard]] double tangential_at(BoxSide side, int component, const Index& at) const {
    if (moves(side)) {
      return edges[side.index()].tangential[tangential_number(force.grid(), side, component, at)];
    }
    return !linear_part() ? force.grid().sliding(side, component) : 0;
  }
  CHYLE_FLAT_ONLY [[nodiscard]] double tangential(BoxSide side, int k) const {
    if (moves(side)) {
      return edges[side.index()].tangential[k];
    }
    return !linear_part() ? force.grid().axis(side.axis).sliding[side.end] : 0;
  }
  [[nodiscard]] double pressure(BoxSide side) const {
    return !linear_part() && !edges.empty() ? edges[side.index()].pressure : 0;
  }
  [[nodiscard]] double resistance(BoxSide side) const {
    return edges.empty() ? 0 : edges[side.index()].resistance;
  }
};

struct StokesSolution {
  VectorField& velocity;    ///< Every value is set, ghosts too.
  std::span<double> flows;  ///< m^3/s, one for each port.
  /// Without ghosts; of zero mean unless an edge sets it. Null in most steps: skip the work.
  Field* pressure;
  PerSide<double>* edge_pressures = nullptr;  ///< Pa, on the pressure edges. Set with `pressure`.
};

class FluidSolver : public Component {
public:
  static constexpr Kind kind = Kind::fluid;

  virtual void solve(const StokesProblem& problem, const StokesSolution& solution) = 0;
};

}  // namespace CHYLE_SPACE
