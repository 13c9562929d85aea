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
    for (const int axis : chyle::axes) {
      const double offset = grid.in_cells(settings.at - grid.middle())[axis];
      if (grid.mirrors(axis) && std::abs(offset) > 1e-6) {
        setup.reject("at", "is off the mirror. " + grid.symmetry_advice());
      }
    }
    const double width = std::sqrt(std::numbers::pi) * settings.radius;
    const double volume = std::pow(width, chyle::dimensions) * grid.depth;
    for_each_cell(grid, [&](const chyle::Index& at) {
      const double distance = (grid.place(chyle::Location::x_face, at) - settings.at).norm();
      push_.set(at, settings.thrust / volume * std::exp(-std::pow(distance / settings.radius, 2)));
    });
  }

  void add_momentum(double /*time*/, const chyle::VectorField& /*velocity*/,
                    chyle::VectorField& force) const override {
    for_each_cell(force.grid(), [&](const chyle::Index& at) { force.x.add(at, push_[at]); });
  }

private:
  chyle::Field push_;  ///< N/m^3
};

CHYLE_PLUGIN(registry) { registry.add<Propeller>("starter", "A patch of thrust along x."); }
