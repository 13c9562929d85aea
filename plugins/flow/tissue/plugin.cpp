#include <chyle/flat_types.hpp>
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
      if (chyle::dimensions == 2) {
        schema
            .add("outside", wall,
                 "Closed curves, within which there is none. By default it is everywhere.")
            .optional();
      }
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

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Porous walls and tissue";
  registry.add<Brinkman>(
      "brinkman", "The drag of porous tissue: everywhere, or outside a flat wall that it follows.");
  if constexpr (chyle::dimensions == 2) {
    chyle::add_flat_types(registry);
  }
}
