#include <chyle/sensors.hpp>

namespace CHYLE_SPACE {

Sensors::Sensors(Setup& setup, int capacity)
    : model_(setup.model()),
      markers_(setup.model().only(Kind::coupling).as<Coupling>().make_markers(capacity)),
      folded_(Vectors::Zero(dimensions, capacity)),
      velocities_(Vectors::Zero(dimensions, capacity)) {}

const Vectors& Sensors::velocities(const Vectors& positions, int count) {
  for (int k = 0; k < count; ++k) {
    folded_.col(k) = model_.grid.folded(positions.col(k));
  }
  markers_->place(folded_, count);
  markers_->interpolate(model_.state.velocity, velocities_);
  for (int k = 0; k < count; ++k) {
    for (int axis = 1; axis < dimensions; ++axis) {
      velocities_(axis, k) *= folded_(axis, k) != positions(axis, k) ? -1 : 1;
    }
  }
  return velocities_;
}

}  // namespace CHYLE_SPACE
