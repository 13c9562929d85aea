#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// HeldFluid's part for MovingConstraints. Its unknowns are the markers' forces f, and after them
/// each body's three speeds U. With R for the markers' velocities under U, the equations gain
///
///     markers:  ... - R U = 0,        bodies:  push + load - impedance U - R^T f = 0
class MovingBodies {
public:
  using Unknowns = Eigen::VectorXd;

  /// Those of the constraints that move must come last.
  MovingBodies(const Model& model, const std::vector<const Constraint*>& constraints, int markers);

  [[nodiscard]] int size() const { return static_cast<int>(bodies_.size()); }

  /// Takes each body's motion for a solve, and moves its markers' `places` there.
  void move(const MovingConstraint::Stride& stride, Vectors& places);

  /// Takes what other laws do to the held points.
  void take_loads(const Vectors& forces);

  /// Sets the held points' velocities, from the state's speeds or else from these unknowns.
  void move_points(Vectors& velocities, const Unknowns* unknowns) const;

  void guess_speeds(Unknowns& unknowns) const;
  void store_speeds(const Unknowns& unknowns) const;

  /// Turns the markers' vectors by their bodies' angles, or back with a `sign` of -1.
  void turn(Unknowns& vectors, int sign) const;

  /// Adds the equations' linear terms in `unknowns`,
  void add_terms(const Unknowns& unknowns, Unknowns& residual) const;
  /// and the rest. Without `whole`, that is the loads alone.
  void add_pushes(bool whole, Unknowns& residual) const;

  /// Readies correct(). `resist(vectors)` turns the markers' velocities into about their forces.
  template <class Resist>
  void prepare(const Resist& resist) {
    for (int coordinate = 0; coordinate < 3 && size() > 0; ++coordinate) {
      set_mode(coordinate);
      resist(resistances_[coordinate]);
    }
    invert();
  }

  /// To forces that would remove the slip of bodies at rest, adds what their motion changes.
  void correct(const Unknowns& residual, Unknowns& correction) const;

private:
  struct Moving {
    const MovingConstraint* constraint;
    int first;  ///< Marker.
    int count;
    int speeds;  ///< Where they are among the unknowns.
    MovingConstraint::Motion motion{};
    Eigen::Vector3d load = Eigen::Vector3d::Zero();
    Eigen::Matrix3d response = Eigen::Matrix3d::Zero();  ///< (impedance + R^T resist R)^-1
  };

  /// R^T forces
  [[nodiscard]] Eigen::Vector3d total(const Moving& body, const Unknowns& forces) const;
  void set_mode(int coordinate);
  void invert();

  const Model& model_;
  std::vector<Moving> bodies_;
  Places levers_;  ///< m: each marker's velocity for a unit rate of turning.
  std::array<Unknowns, 3> resistances_;
};

}  // namespace chyle
