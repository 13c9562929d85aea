#include <chyle/plugin.hpp>
#include <numbers>

/// Pushes the fluid along x, in a Gaussian patch.
class Propeller final : public chyle::Source {
public:
  struct Settings {
    chyle::Vector at = chyle::Vector::Zero();
    double radius = 0;
    double thrust = 0;

    void declare(chyle::Schema& schema) {
      schema.add("at", at, "m", "The middle of the patch.");
      schema.add("radius", radius, "m", "Where the push has fallen to 1/e.").positive();
      schema.add("thrust", thrust, "N", "The whole force on the fluid.");
    }
  };

  Propeller(const Settings& settings, chyle::Setup& setup)
      : push_(setup.grid(), chyle::Location::x_face) {
    const chyle::Grid& grid = setup.grid();
    if (grid.mirrored && std::abs(settings.at.y() - grid.midline()) > 1e-6 * grid.y.spacing) {
      setup.reject("at", "is off the midline. Set domain.mirror = false.");
    }
    const double area = std::numbers::pi * settings.radius * settings.radius;
    for_each_cell(grid, [&](int i, int j) {
      const double distance = (grid.position(chyle::Location::x_face, i, j) - settings.at).norm();
      const double shape = std::exp(-std::pow(distance / settings.radius, 2)) / area;
      push_.set(i, j, settings.thrust * shape / grid.depth);
    });
  }

  void add_momentum(double /*time*/, const chyle::VectorField& /*velocity*/,
                    chyle::VectorField& force) const override {
    for_each_cell(force.grid(), [&](int i, int j) { force.x.add(i, j, push_(i, j)); });
  }

private:
  chyle::Field push_;  ///< N/m^3
};

CHYLE_PLUGIN(registry) { registry.add<Propeller>("starter", "A patch of thrust along x."); }
