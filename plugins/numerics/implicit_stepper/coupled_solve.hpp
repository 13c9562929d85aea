#pragma once

#include <chyle/dynamics.hpp>

#include "algebra.hpp"
#include "shared_sums.hpp"
#include "stiffness_audit.hpp"

namespace chyle {

/// One implicit solve for the fluid, the points' forces and the drag together:
///
///     u = solve(known + spread(f) - drag w),      w = u,
///     f = F(base) - lag K y,                      y = interpolate(u) - (base - anchor - C f) / lag
///
/// C is the compliance of a cushion between the laws and the fluid, which is zero by default. A
/// porous wall of mobility M adds lag M to it.
/// The unknowns are y and w, for which this is symmetric and positive definite. Each iteration of
/// conjugate gradients costs one fluid solve. StiffPoints preconditions y, so that their number
/// grows slowly with K. Where the laws turn out far from linear, it starts again from a new base.
class CoupledSolve {
public:
  struct Problem {
    const Step& step;
    double lag;                   ///< s
    const Vectors& anchor;        ///< The points end at anchor + lag U.
    const Vectors& position;      ///< Expected at the step's end: the kernels stay here.
    const Vectors& slip;          ///< Expected, from there to where the laws hold.
    const VectorField& inertial;  ///< The velocity that inertia alone would keep.
    const VectorField& velocity;  ///< Expected at the step's end: it is what advects.
  };

  enum class Outcome : std::uint8_t {
    converged,
    unsettled,  ///< Each linear solve converged, but a contact kept coming and going.
    failed
  };

  struct Tolerances {
    double position;   ///< m
    double iteration;  ///< Relative.
    double softness;   ///< m/Pa: how far the cushion gives under a pressure.
  };

  CoupledSolve(Setup& setup, Dynamics& dynamics, const Algebra& algebra, Tolerances tolerances);

  /// Whether it keeps the fields for drag. In 3D they would be half of the memory, so they are made
  /// only if a source drags at the start. Any later drag is then explicit.
  [[nodiscard]] bool drags() const { return drags_; }

  /// Sets the state's velocity, flows and point velocities. `forces` and `dragged` come as
  /// guesses, and leave as f and w.
  Outcome solve(const Problem& problem, Pairs& forces, VectorField& dragged);

  /// Where the laws give the forces that solve() found. The points end a little off it, by what
  /// the iteration left.
  [[nodiscard]] const Vectors& base() const { return base_; }

  /// The point that the last solve left farthest from where the laws hold, and how far, m.
  [[nodiscard]] std::pair<int, double> worst_point();
  /// After an unsettled solve: the key of the law that was farthest from its linear form.
  [[nodiscard]] const std::string& least_linear() const { return *least_linear_; }

private:
  /// Calls `body(columns, points)` with each thread's shares, which saves a wait between the two.
  template <class Body>
  void split_both(const Body& body) {
    team_.run(
        [&](int member) { body(team_.share(columns_, member), team_.share(active_.end, member)); });
  }

  /// Returns whether there is any.
  bool measure_drag(double time);
  void reconcile(Pairs& forces, double time);
  void solve_in_full(const Problem& problem, const Pairs& forces, const VectorField& dragged,
                     bool wants_pressure);
  void put_in_rows(Range share, const Pairs& forces, double sign);
  void add_copies_to_rows();
  void spread_rows();
  /// velocities += C forces / lag
  void add_cushion(Range share, double lag, const Pairs& forces, Pairs& velocities) const;
  [[nodiscard]] double precondition();
  bool iterate(double lag, Pairs& forces, const DragFields& fields);

  Model& model_;
  Team& team_;
  Dynamics& dynamics_;
  const Algebra& algebra_;
  Tolerances tolerances_;
  int columns_;
  Range active_;
  Folding folding_;
  double probe_speed_;  ///< m/s
  bool drags_ = true;
  SharedSums sum_;
  StiffPoints stiff_;
  StiffnessAudit audit_{model_, stiff_, tolerances_.position};
  const std::string* least_linear_ = nullptr;
  double inertia_ = 0;  ///< kg/(m^3 s)
  double gain_ = 0;     ///< Preconditions w.
  VectorField rest_{model_.grid};
  VectorField probe_{model_.grid};
  VectorField at_rest_;   ///< The sources' force in still fluid,
  VectorField at_probe_;  ///< and in the probe, a uniform flow. Both are kept zero.
  VectorField drag_;
  VectorField direction_;
  VectorField force_{model_.grid};
  VectorField change_{model_.grid};
  std::vector<double> compliances_;     ///< m/N: C, at each active point.
  std::span<const Matrix> mobilities_;  ///< M; empty without porous walls.
  Vectors base_ = model_.state.position;
  Vectors rows_ = model_.state.point_velocity;  ///< On their way to or from the coupling.
  Pairs wanted_{active_.end};                   ///< The laws' forces at the base.
  Pairs residual_{active_.end};
  Pairs correction_{active_.end};
  Pairs correction_force_{active_.end};
  Pairs point_direction_{active_.end};
  Pairs direction_force_{active_.end};
  Pairs work_{active_.end};
};

}  // namespace chyle
