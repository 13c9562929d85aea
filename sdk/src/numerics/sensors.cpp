#include <chyle/sensors.hpp>

namespace chyle {

Sensors::Sensors(Setup& setup, int capacity)
    : model_(setup.model()),
      markers_(setup.model().only(Kind::coupling).as<Coupling>().make_markers(capacity)),
      folded_(Vectors::Zero(2, capacity)),
      velocities_(Vectors::Zero(2, capacity)) {}

const Vectors& Sensors::velocities(const Vectors& positions, int count) {
  for (int k = 0; k < count; ++k) {
    folded_.col(k) = model_.grid.folded(positions.col(k));
  }
  markers_->place(folded_, count);
  markers_->interpolate(model_.state.velocity, velocities_);
  for (int k = 0; k < count; ++k) {
    if (folded_(1, k) != positions(1, k)) {
      velocities_(1, k) = -velocities_(1, k);
    }
  }
  return velocities_;
}

}  // namespace chyle
