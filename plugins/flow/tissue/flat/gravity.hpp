#pragma once

#include "followed_wall.hpp"

namespace chyle {

/// Weight on all the fluid of a periodic box would only set it falling, since no pressure there
/// can rise from end to end. In the body the tissue carries its own weight and stays near the
/// air's pressure, so the fluid in a vessel is the only column. The weight acts on that alone.
class Gravity final : public Source {
public:
  struct Settings : WallSettings {
    Vector acceleration = Vector::Zero();

    void declare(Schema& schema) {
      schema.add("acceleration", acceleration, "m/s^2", "Of gravity.");
      schema.add("inside", wall, "Closed curves, whose fluid has weight.");
      WallSettings::declare(schema);
    }
  };

  Gravity(const Settings& settings, Setup& setup)
      : density_(setup.fluid().density),
        acceleration_(setup.grid()),
        wall_(settings, Side::inside, "inside", setup) {
    if (setup.grid().mirrored && settings.acceleration.y() != 0) {
      setup.reject("acceleration", "is not along the midline. " + setup.grid().symmetry_advice());
    }
    for_each_free_face(setup.grid(), [&](int axis, int i, int j) {
      acceleration_[axis].set(i, j, settings.acceleration[axis]);
    });
  }

  void evolve(double /*length*/) override { wall_.follow(); }

  void add_momentum(double time, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    wall_.add(time, density_, acceleration_, force);
  }

private:
  double density_;
  VectorField acceleration_;
  FollowedWall wall_;
};

}  // namespace chyle
