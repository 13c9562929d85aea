#include "wall_friction.hpp"

#include <utility>

#include "radial_modes.hpp"

namespace chyle {
namespace {

constexpr int most_iterations = 50;  // about ten are needed; this ends a solve that is not finite

}  // namespace

WallFriction::WallFriction(const Grid& grid, Team& team, bool tuned)
    : grid_(grid), team_(team), coupling_(wall_coupling(tuned)) {
  for (const int axis : {0, 1}) {
    transforms_[axis] = line_transform(Basis::of(grid, axis, true), tuned);
  }
  rows_.resize(std::max(transforms_[0]->room, transforms_[1]->room) + 48);
  for (const BoxSide side : box_sides) {
    modes_[side.index()].resize(transforms_[side.along()]->eigenvalues.size());
  }
  families_ = {make_families(0), make_families(1)};
  for (const Family& x : families_[0]) {
    for (const Family& y : families_[1]) {
      Block& block = blocks_.emplace_back();
      block.families = {&x, &y};
      // Sides across one axis alone never read the matrix again, so a few of its rows serve.
      const Eigen::Index kept = has_walls(0) && has_walls(1) ? x.reach.size() : WallCoupling::batch;
      block.mobility.resize(kept * y.reach.size());
      block.diagonal = block.force = {0 * x.reach, 0 * y.reach};
      block.along_x.fill(block.force[0]);
      block.along_y.fill(block.force[1]);
    }
  }
}

std::vector<WallFriction::Family> WallFriction::make_families(int axis) {
  const Axis& own = grid_.axis(axis);
  const ColumnTransform<double>& transform = *transforms_[axis];
  const std::size_t slots = transform.eigenvalues.size();
  std::array<Aligned<double>, 2> reach{Aligned<double>(slots), Aligned<double>(slots)};
  for (const BoxSide side : {BoxSide{axis, 0}, BoxSide{axis, 1}}) {
    if (grid_.no_slip(side)) {
      std::ranges::fill(rows_, 0.0);
      rows()(0, side.end == 0 ? 1 : own.cells - 1) =
          side.outward() * (axis == 0 ? 1 : -1) / own.spacing;
      transform.forward(rows(), {reach[side.end].data(), 0}, 1);
    }
  }
  const bool both = grid_.no_slip({axis, 0}) && grid_.no_slip({axis, 1});
  std::vector<Family> families(both ? 2 : 1);
  for (std::size_t slot = 0; slot < slots; ++slot) {
    if (!has_walls(axis) || reach[0][slot] != 0 || reach[1][slot] != 0) {
      families[reach[0][slot] * reach[1][slot] < 0 ? 1 : 0].slots.push_back(static_cast<int>(slot));
    }
  }
  for (Family& family : families) {
    family.mixture =
        both ? Vector(1, &family == families.data() ? 1 : -1).normalized()
             : Vector(grid_.no_slip({axis, 0}) ? 1 : 0, grid_.no_slip({axis, 1}) ? 1 : 0);
    const auto count = static_cast<int>(family.slots.size());
    family.eigenvalues.setConstant(round_up(count, WallCoupling::batch),
                                   1 / (own.spacing * own.spacing));
    family.reach.setZero(family.eigenvalues.size());
    for (int n = 0; n < count; ++n) {
      const int slot = family.slots[n];
      family.eigenvalues[n] = transform.eigenvalues[slot];
      family.reach[n] = family.mixture.dot(Vector(reach[0][slot], reach[1][slot]));
    }
  }
  return families;
}

template <class Body>
void WallFriction::for_each_block(const Body& body) {
  team_.run([&](int member) {
    for (std::size_t n = member; n < blocks_.size(); n += team_.size()) {
      body(blocks_[n]);
    }
  });
}

void WallFriction::set_ratio(double ratio) {
  for_each_block([&](Block& block) { set_ratio(ratio, block); });
}

void WallFriction::set_ratio(double ratio, Block& block) const {
  const auto& [x, y] = block.families;
  Eigen::ArrayXd& x_squares = block.along_x[0];
  Eigen::ArrayXd& none = block.along_x[1];
  Eigen::ArrayXd& y_squares = block.along_y[0];
  x_squares = x->reach.square();
  y_squares = y->reach.square();
  none.setZero();
  block.diagonal[1].setZero();
  const auto columns = static_cast<int>(y_squares.size());
  for (int m = 0; m < x_squares.size(); m += WallCoupling::batch) {
    double* part = &block.mobility[static_cast<std::size_t>(m) * columns % block.mobility.size()];
    coupling_.fill(part, columns, &x->eigenvalues[m], y->eigenvalues.data(), ratio);
    coupling_.apply({part, WallCoupling::batch, columns, y_squares.data(), &block.diagonal[0][m],
                     &x_squares[m], &none[m], block.diagonal[1].data()});
  }
  for (const int along : {0, 1}) {
    const Axis& across = grid_.axis(1 - along);
    const double weight = weight_beside({1 - along, 0});
    block.diagonal[along] += std::pow(weight * across.spacing, 2) / 2;
    // Friction that is the same all along a channel drives a uniform flow too.
    if (block.families[along]->eigenvalues[0] == 0 && across.prescribed(0) &&
        across.prescribed(1)) {
      block.diagonal[along][0] += std::pow(weight * block.families[1 - along]->mixture.sum(), 2) /
                                  (ratio * across.cells * grid_.mean_weight());
    }
  }
}

void WallFriction::solve(Lines& lines) {
  const auto for_each_wall = [&](const auto& body) {
    for (const BoxSide side : box_sides) {
      if (grid_.no_slip(side)) {
        body(side, lines[side.index()], *transforms_[side.along()]);
      }
    }
  };
  for (Block& block : blocks_) {
    block.force[0].setZero();
    block.force[1].setZero();
  }
  for_each_wall([&](BoxSide side, const auto& line, const auto& transform) {
    std::ranges::copy(line, rows().origin);
    transform.forward(rows(), modes(side), 1);
    for (Block& block : blocks_) {
      const double share =
          block.families[side.axis]->mixture[side.end] * weight_beside(side) / transform.round_trip;
      double* force = block.force[side.along()].data();
      for (const int slot : block.families[side.along()]->slots) {
        *force++ += share * modes(side)(0, slot);
      }
    }
  });
  for_each_block([&](Block& block) { solve(block); });
  for_each_wall([&](BoxSide side, auto& line, const auto& transform) {
    std::ranges::fill(modes_[side.index()], 0.0);
    for (const Block& block : blocks_) {
      const double share = block.families[side.axis]->mixture[side.end];
      const double* force = block.force[side.along()].data();
      for (const int slot : block.families[side.along()]->slots) {
        modes(side)(0, slot) += share * *force++;
      }
    }
    transform.inverse(modes(side), rows(), 1);
    const Basis basis{grid_.axis(side.along()), true};
    line.setZero();
    std::copy_n(&rows()(0, basis.first()), basis.size(), &line[basis.first()]);
    if (basis.axis.periodic()) {
      line[basis.size()] = line[0];
    }
  });
}

/// The forces along x are eliminated, and conjugate gradients finds those along y.
void WallFriction::solve(Block& block) const {
  const auto& [x_diagonal, y_diagonal] = block.diagonal;
  auto& [x_force, y_force] = block.force;
  x_force /= x_diagonal;
  if (!has_walls(0) || !has_walls(1)) {
    y_force /= y_diagonal;
    return;
  }
  const Eigen::ArrayXd& x_reach = block.families[0]->reach;
  const Eigen::ArrayXd& y_reach = block.families[1]->reach;
  Eigen::ArrayXd& products = block.along_x[0];
  Eigen::ArrayXd& offsets = block.along_x[1];
  Eigen::ArrayXd& weights = block.along_x[2];
  Eigen::ArrayXd& in = block.along_y[0];
  Eigen::ArrayXd& image = block.along_y[1];
  auto& residual = block.along_y[2];
  auto& direction = block.along_y[3];
  const auto couple = [&] {
    image.setZero();
    coupling_.apply({block.mobility.data(), static_cast<int>(x_reach.size()),
                     static_cast<int>(y_reach.size()), in.data(), products.data(), offsets.data(),
                     weights.data(), image.data()});
  };

  const double size = (y_force.square() / y_diagonal).sum() + (x_force.square() * x_diagonal).sum();
  const double enough = size * (grid_.precision == Precision::single ? 1e-14 : 1e-30);
  weights = x_reach.square() / x_diagonal;
  offsets = x_reach * x_force;
  in.setZero();
  couple();
  residual = y_force - y_reach * image;
  offsets.setZero();
  y_force.setZero();
  direction = residual / y_diagonal;
  double power = (residual * direction).sum();
  for (int iteration = 0; iteration < most_iterations && power > enough; ++iteration) {
    in = y_reach * direction;
    couple();
    image = y_diagonal * direction - y_reach * image;
    const double length = power / (direction * image).sum();
    y_force += length * direction;
    x_force -= length * x_reach * products / x_diagonal;
    residual -= length * image;
    in = residual / y_diagonal;
    const double last = std::exchange(power, (residual * in).sum());
    direction = in + power / last * direction;
  }
}

}  // namespace chyle
