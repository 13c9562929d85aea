#include <chyle/plugin.hpp>

#include <chyle/settling.hpp>
#include "followed_wall.hpp"

namespace {

using chyle::VectorField;

/// The drag of porous tissue, -damping * velocity, at the nodes outside a closed wall.
class Brinkman final : public chyle::Source {
public:
  struct Settings : chyle::WallSettings {
    double damping = 0;

    void declare(chyle::Schema& schema) {
      schema
          .add("damping", damping, "kg/(m^3 s)",
               "Explicit steps must be under 2 density / damping.")
          .at_least(0);
      schema
          .add("outside", wall,
               "Closed curves, within which there is none. By default it is everywhere.")
          .optional();
      WallSettings::declare(schema);
    }
  };

  Brinkman(const Settings& settings, chyle::Setup& setup)
      : model_(setup.model()),
        damping_(settings.damping),
        wall_(settings, chyle::Side::outside, "outside", setup) {}

  void evolve(double /*length*/) override { wall_.follow(); }

  void add_momentum(double time, const VectorField& velocity, VectorField& force) const override {
    wall_.add(time, -damping_, velocity, force);
  }

  /// A stepper that controls its error sees to the drag itself.
  [[nodiscard]] double step_limit() const override {
    if (damping_ == 0 || model_.only(chyle::Kind::stepper).as<chyle::Stepper>().error()) {
      return INFINITY;
    }
    const double stopping = model_.fluid.density / damping_;
    return std::min(1.8 * stopping, chyle::settling_step(stopping, model_.state.time));
  }

private:
  chyle::Model& model_;
  double damping_;
  chyle::FollowedWall wall_;
};

/// Weight on all the fluid of a periodic box would only set it falling, since no pressure there
/// can rise from end to end. In the body the tissue carries its own weight and stays near the
/// air's pressure, so the fluid in a vessel is the only column. The weight acts on that alone.
class Gravity final : public chyle::Source {
public:
  struct Settings : chyle::WallSettings {
    chyle::Vector acceleration = chyle::Vector::Zero();

    void declare(chyle::Schema& schema) {
      schema.add("acceleration", acceleration, "m/s^2", "Of gravity.");
      schema.add("inside", wall, "Closed curves, whose fluid has weight.");
      WallSettings::declare(schema);
    }
  };

  Gravity(const Settings& settings, chyle::Setup& setup)
      : density_(setup.fluid().density),
        acceleration_(setup.grid()),
        wall_(settings, chyle::Side::inside, "inside", setup) {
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
  chyle::FollowedWall wall_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Porous walls and tissue";
  registry.add<Brinkman>("brinkman", "The drag of porous tissue, outside a wall that it follows.");
  registry.job = "Mass and weight";
  registry.add<Gravity>("lumen_weight", "The weight of the fluid inside a wall that it follows.")
      .former_name = "gravity";
}
