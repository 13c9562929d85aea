#pragma once

#include <chyle/fluid_solver.hpp>

#include "lines.hpp"

namespace chyle {

/// Translates between the box's edges and the stream function near them. As in the tuned solver,
/// u = mean + (stream[j + 1] - stream[j]) dx / dy, and v = mean - (stream[i + 1] - stream[i]).
/// In a round box the first difference is a divergence, and the flux is Grid::weight() times this
/// stream function.
class StreamRim {
public:
  explicit StreamRim(const Grid& grid);

  /// Finds the stream function on the sides whose flow is prescribed. Returns the uniform flow that
  /// it leaves out.
  Vector trace(const StokesProblem& problem);
  /// The same for sides at rest. It also clears beside().
  void hold_still();

  /// What those values add to -L stream on the nodes beside them; null if they are all zero.
  [[nodiscard]] const Lines* between() const { return moving_ ? &between_ : nullptr; }

  /// Writes those values into a tile of columns, and the column after them.
  template <class Real>
  void set_given(Range columns, View<Real> rows) const {
    for (const BoxSide side : box_sides) {
      if (!moving_ || !prescribed(side)) {
        continue;
      }
      const Eigen::VectorXd& line = given_[side.index()];
      const int edge = side.end * grid_.axis(side.axis).cells;
      if (side.axis == 1) {
        for (int i = columns.begin; i <= columns.end; ++i) {
          rows(i - columns.begin, edge) = static_cast<Real>(line[i]);
        }
      } else if (edge >= columns.begin && edge <= columns.end) {
        Eigen::Map<Eigen::VectorX<Real>>(rows.column(edge - columns.begin), line.size()) =
            line.cast<Real>();
      }
    }
  }

  /// Finds the curl of the edges' forces, for sources(). False if they can have none.
  bool find_sources(const EdgeForces& forces);
  [[nodiscard]] const Lines& sources() const { return sources_; }

  /// N/m^3: the mean force along each axis that a uniform flow is free to follow, and else 0.
  [[nodiscard]] Vector mean_force(const EdgeForces& forces) const;
  /// `sums` has each component's weighted sum over the cells' own faces.
  [[nodiscard]] Vector mean_force(const VectorField& force, Vector sums) const;

  /// For the stream function on the first unknown nodes from each side.
  [[nodiscard]] Lines& beside() { return beside_; }

  /// From beside(), the given values and the uniform flow.
  void read(const Vector& mean, EdgeReadings& readings) const;

private:
  [[nodiscard]] bool prescribed(BoxSide side) const {
    return grid_.axis(side.axis).prescribed(side.end);
  }
  /// The velocity along a side, for each unit that the stream function rises inwards.
  [[nodiscard]] double turn(BoxSide side) const;
  [[nodiscard]] bool streams_along(int axis) const;
  /// The stream function at a corner of the box, times its weight.
  [[nodiscard]] double corner(int x_end, int y_end) const;
  void join_given();
  void divide_given_by_weights();
  /// The cells, each counted by its weight.
  [[nodiscard]] double volume() const {
    return static_cast<double>(grid_.cells()) * grid_.mean_weight();
  }

  Grid grid_;
  Lines given_;
  Lines between_;
  Lines sources_;
  Lines beside_;
  bool moving_ = false;
};

}  // namespace chyle
