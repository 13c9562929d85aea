#pragma once

#include <chyle/sensors.hpp>
#include <chyle/surface.hpp>
#include <chyle/vector_formula.hpp>

namespace chyle {

/// The normal force on a wall, over its area, is the jump in pressure across it.
class PorousWall final : public PorousLaw {
public:
  struct Settings {
    Region on;
    Formula permeability;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall.");
      schema
          .add("permeability", permeability, "m/(Pa s)",
               "The speed of fluid through the wall over the pressure across it, for the piece "
               "that started at (x, y).")
          .of({"x", "y"})
          .at_least(0);
    }
  };

  PorousWall(const Settings& settings, Setup& setup)
      : grid_(setup.grid()), patches_(patches_of(setup.points(), settings.on)) {
    if (patches_.empty()) {
      setup.reject("on", "has no curve.");
    }
    Places places;
    for (const Patch& patch : patches_) {
      const Vector& at = places.emplace_back(setup.points().start(patch.point));
      if (permeabilities_.emplace_back(settings.permeability(at.x(), at.y())) < 0) {
        setup.reject("permeability", "is below 0 at " + grid_.in_words(at) + ".");
      }
    }
    require_usable(setup, "permeability", {settings.permeability, Formula::constant(0)}, places);
  }

  void add_mobilities(const Vectors& position,
                      std::span<Eigen::Matrix2d> mobilities) const override {
    for (std::size_t n = 0; n < patches_.size(); ++n) {
      const Vector normal = left_of(patches_[n].chord(position)).normalized();
      if (const double area = patches_[n].area(position, grid_); area > 0) {
        mobilities[patches_[n].point] += permeabilities_[n] / area * normal * normal.transpose();
      }
    }
  }

private:
  const Grid& grid_;
  std::vector<Patch> patches_;
  std::vector<double> permeabilities_;
};

}  // namespace chyle
