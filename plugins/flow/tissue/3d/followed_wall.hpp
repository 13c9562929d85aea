#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// In 3D, no curve encloses anything, so tissue fills the box.
struct WallSettings {
  Region wall;

  void declare(Schema& /*schema*/) {}
};

enum class Side : std::uint8_t { outside };

class FollowedWall {
public:
  FollowedWall(const WallSettings& /*settings*/, Side /*side*/, const char* /*key*/,
               Setup& /*setup*/) {}

  void follow() {}

  /// force += factor * field
  static void add(double /*time*/, double factor, const VectorField& field, VectorField& force) {
    in_precision(field.grid().precision, [&]<class Real>(Real) {
      for (const int axis : axes) {
        free_faces(field.grid(), axis).for_each_line([&](const Index& at, int length) {
          Eigen::ArrayX<Real>::Map(&force[axis].view<Real>()[at], length) +=
              static_cast<Real>(factor) *
              Eigen::ArrayX<Real>::Map(&field[axis].view<Real>()[at], length);
        });
      }
    });
  }
};

}  // namespace chyle
