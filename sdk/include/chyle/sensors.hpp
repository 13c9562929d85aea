#pragma once

#include <chyle/setup.hpp>
#include CHYLE_SIBLING(sensors.hpp)

namespace CHYLE_SPACE {

/// Reads the flow anywhere in the whole box, mirrored or not, through the config's coupling.
class Sensors {
public:
  Sensors(Setup& setup, int capacity);

  /// The velocity at the first `count` positions. It lasts until the next call.
  [[nodiscard]] const Vectors& velocities(const Vectors& positions, int count);

private:
  const Model& model_;
  std::unique_ptr<Markers> markers_;
  Vectors folded_;
  Vectors velocities_;
};

/// A field of cell centres, such as the pressure, averaged by the cosine kernel round a position
/// anywhere in the whole box. The ghosts must be filled.
[[nodiscard]] double value_at(const Field& field, const Vector& position);

/// Any field, interpolated in straight lines to a position on its own grid. The ghosts must be
/// filled.
[[nodiscard]] double linear_at(const Field& field, const Vector& position);

/// Any field, interpolated by cubics to a position anywhere in the whole box. Unlike a kernel, they
/// do not smooth it. The ghosts must be filled.
[[nodiscard]] double cubic_at(const Field& field, const Vector& position);

[[nodiscard]] std::vector<const Constraint*> constraints_of(const Model& model);

/// Whether each point is held by a Constraint.
[[nodiscard]] std::vector<bool> held_points(const Model& model);

/// Sets the force that each point exerts on the fluid in the present state, N.
void find_forces_on_fluid(const Model& model, Vectors& forces);

/// In round geometry, refuses `setting` if its region lacks some points' images, since a sum over
/// those would be for half a body.
void require_whole_body(const Setup& setup, const std::string& setting, const Region& region);

/// In any mirrored box, the same for what would act on one half more than on the other.
void require_both_halves(const Setup& setup, const std::string& setting, const Region& region);

/// The cosine delta function round a position, 1/m^2 or in 3D 1/m^3, at cell centres and in full
/// precision. In a mirrored grid, half of it is at the position's image. integrate() makes 1 of it.
[[nodiscard]] Field delta_at(const Grid& grid, const Vector& position);

}  // namespace CHYLE_SPACE
