#include <chyle/sensors.hpp>

namespace chyle {

FluidShares::FluidShares(Setup& setup, int capacity)
    : grid_(setup.grid()),
      folded_(Vectors::Zero(2, capacity)),
      shares_(Vectors::Ones(2, capacity)) {
  if (!grid_.x.periodic() || !grid_.y.periodic()) {
    markers_ = setup.model().only(Kind::coupling).as<Coupling>().make_markers(capacity);
  }
}

// Spreading is the adjoint of interpolation, so a force's share is the reading of a uniform flow.
const Vectors& FluidShares::at(const Vectors& positions) {
  const auto near_edge = [&](const Vector& at) {
    return std::ranges::any_of(box_sides, [&](BoxSide side) {
      const Axis& axis = grid_.axis(side.axis);
      const double distance = std::abs(at[side.axis] - axis.origin - side.end * axis.length());
      const bool midline = grid_.mirrored && side.index() == 3;
      return !axis.periodic() && !midline && distance < Grid::ghosts * axis.spacing;
    });
  };
  const int count = static_cast<int>(positions.cols());
  bool any = false;
  for (int k = 0; k < count; ++k) {
    folded_.col(k) = grid_.folded(positions.col(k));
    any |= near_edge(folded_.col(k));
  }
  if (any && !ones_) {
    VectorField& ones = ones_.emplace(grid_);
    for_each_free_face(grid_, [&](int axis, int i, int j) { ones[axis].set(i, j, 1); });
    Team alone(1);
    ones.fill_ghosts(alone, false);
    // Past the midline lies the other half of the fluid, and no edge.
    for (int i = -Grid::ghosts; i < grid_.x.cells + Grid::ghosts && grid_.mirrored; ++i) {
      for (int j = grid_.y.cells; j < grid_.y.cells + Grid::ghosts; ++j) {
        ones.y.set(i, j, ones.y(i, grid_.y.cells - 1));
      }
    }
  }
  if (any) {
    markers_->place(folded_, count);
    markers_->interpolate(*ones_, shares_);
  }
  for (int k = 0; k < count; ++k) {
    if (!near_edge(folded_.col(k))) {
      shares_.col(k).setOnes();
    }
  }
  return shares_;
}

}  // namespace chyle
