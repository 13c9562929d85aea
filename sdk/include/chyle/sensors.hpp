#pragma once

#include <chyle/setup.hpp>

namespace chyle {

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

/// The cosine delta function round a position, 1/m^2, at cell centres and in full precision.
/// In a mirrored grid, half of it is at the position's image.
[[nodiscard]] Field delta_at(const Grid& grid, const Vector& position);

}  // namespace chyle
