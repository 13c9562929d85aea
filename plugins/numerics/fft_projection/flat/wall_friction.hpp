#pragma once

#include "column_transform.hpp"
#include "lines.hpp"
#include "wall_coupling.hpp"

namespace chyle {

/// Finds the friction that turns a box's mirrors into no-slip sides.
///
/// Beside such a side, the Laplacian has the extra term 2 (wall's velocity - slip) / h^2, and the
/// slip answers to that force on every side. Mode by mode along them, the sides across one axis are
/// independent, so a channel is solved directly. Sides across both axes meet in a dense matrix, but
/// weakly: conjugate gradients reach rounding in a few iterations on any grid, and need no
/// transform of the box (after Bjorstad, 1983).
class WallFriction {
public:
  WallFriction(const Grid& grid, Team& team, bool tuned);

  /// 1/m^2: inertia over viscosity.
  void set_ratio(double ratio);

  /// On each no-slip side, `lines` comes holding the side's velocity less the slip that there is
  /// without friction. It leaves holding the force density over the viscosity.
  void solve(Lines& lines);

private:
  /// Some of an axis's modes, and the mixture of its two sides that meets these alone. Between two
  /// no-slip sides there are two families, symmetric and antisymmetric; otherwise there is one.
  struct Family {
    std::vector<int> slots;
    Eigen::ArrayXd eigenvalues;
    Eigen::ArrayXd reach;  ///< 1/m: the mixture's slip, for each mode of the stream function.
    Vector mixture = Vector::Zero();
  };

  /// One family of each axis. Index 0 is for what runs along x: the bottom and the top.
  struct Block {
    std::array<const Family*, 2> families{};
    Aligned<double> mobility;  ///< Of the stream function's modes; rows are those along x.
    std::array<Eigen::ArrayXd, 2> diagonal;
    std::array<Eigen::ArrayXd, 2> force;
    std::array<Eigen::ArrayXd, 3> along_x;  ///< Work
    std::array<Eigen::ArrayXd, 4> along_y;
  };

  [[nodiscard]] std::vector<Family> make_families(int axis);
  [[nodiscard]] bool has_walls(int axis) const {
    return grid_.no_slip({axis, 0}) || grid_.no_slip({axis, 1});
  }
  /// A side's equations are multiplied by this, which keeps them symmetric in a round box. Along
  /// the left and the right, the transform holds the weights.
  [[nodiscard]] double weight_beside(BoxSide side) const {
    return side.axis == 1 ? grid_.weight(Location::centre, 0) : 1;
  }
  [[nodiscard]] View<double> rows() { return {rows_.data() + 16, 0}; }
  [[nodiscard]] View<double> modes(BoxSide side) { return {modes_[side.index()].data(), 0}; }
  void set_ratio(double ratio, Block& block) const;
  void solve(Block& block) const;

  template <class Body>
  void for_each_block(const Body& body);

  Grid grid_;
  Team& team_;
  WallCoupling coupling_;
  std::array<std::unique_ptr<ColumnTransform<double>>, 2> transforms_;
  Aligned<double> rows_;
  PerSide<Aligned<double>> modes_;
  std::array<std::vector<Family>, 2> families_;
  std::vector<Block> blocks_;
};

}  // namespace chyle
