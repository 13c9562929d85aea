#pragma once

#include <chyle/mobility.hpp>
#include <chyle/setup.hpp>

#include "block_cholesky.hpp"

namespace chyle {

/// Grid::weight() at a height over the midline. A ring that is thinner than the kernel resists as
/// if it were as wide.
[[nodiscard]] inline double ring_weight(const Grid& grid, double height) {
  const double outwards = std::hypot(height, 0.7 * grid.y.spacing);
  return grid.axisymmetric ? grid.weight_at(grid.middle() + outwards * Vector::UnitY()) : 1;
}

/// For each point, the length of flat curve that it stands for. In 3D it is an area, for which a
/// fibre is a cell wide.
[[nodiscard]] std::vector<double> extents_of(const Model& model);

/// A sparse model N of how the fluid resists the active points: the inverse of their Mobility. It
/// needs to be right only roughly, since it preconditions.
///
/// Each point's velocity is predicted from the nearest points before it, and N is the sum of the
/// squared errors over their variances (Vecchia's approximation). That sees to
/// curves' ends, to their junctions, and to waves along them that are too short for a kernel.
class Resistance {
public:
  /// `softness` is the cushion's, m/Pa.
  Resistance(Setup& setup, double softness);

  /// The row and the column of each of N's terms. Those in one place add up.
  [[nodiscard]] std::vector<std::pair<int, int>> pattern() const;

  /// Brings `matrix` up to date where the points have turned, or the step has changed. `slots`
  /// says where each term goes; -1 is nowhere.
  void follow(const Vectors& position, double inertia, const std::vector<int>& slots,
              std::vector<Block>& matrix);

  /// The matrix, times this, is N in N s/m.
  [[nodiscard]] double scale(double inertia) const {
    return mobility_.own(inertia_) / mobility_.own(inertia);
  }

  /// How often follow() has been called in the run.
  [[nodiscard]] double rounds() const { return rounds_; }

private:
  static constexpr int group_size = BlockCholesky::band + 1;

  /// A point, after the neighbours that predict it, of which the nearest is last. It stands in
  /// itself for those that it lacks.
  struct Group {
    std::array<int, group_size> points;
    std::array<Block, group_size> weights;  ///< Of each velocity in the error.
  };

  void choose_neighbours();
  [[nodiscard]] Vector offset(const Vector& from, const Vector& to) const {
    return nearest_image(to - from, periods_);
  }
  [[nodiscard]] bool has_turned(const Vectors& position, int k) const;
  void measure(const Vectors& position, int k);
  void fit(int k);
  void sum_row(int row, const std::vector<int>& slots, std::vector<Block>& matrix) const;

  const Grid& grid_;
  Team& team_;
  const Points& points_;
  double cell_;  ///< m
  Vector periods_;
  std::vector<double> extents_;
  double softness_;  ///< m^4/(N kg): times the inertia and over a point's length, it is a mobility.
  bool has_surfaces_;
  Mobility mobility_;
  std::vector<Group> groups_;
  /// What the weights were fitted to, which affects the result and so is state. For each group, its
  /// neighbours' offsets from its point, and then that point's offset from the mirrors.
  std::vector<double>& shapes_;
  double& inertia_;
  double& rounds_;                     ///< Calls of follow().
  std::vector<double> fitted_shapes_;  ///< These differ from the state after a roll-back.
  double fitted_inertia_ = 0;
  double last_round_ = -1;
  /// Where each point sits in the groups: a group's number times group_size, plus its place there.
  std::vector<std::vector<int>> seats_;
  std::vector<char> refitted_;  ///< For each group.
  std::vector<int> stale_;      ///< Rows of the matrix.
};

}  // namespace chyle
