#pragma once

#include <chyle/triangulation.hpp>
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
               "that started at that place.")
          .of_place()
          .at_least(0);
    }
  };

  PorousWall(const Settings& settings, Setup& setup)
      : surface_(surface_of(setup, "on", settings.on)), points_(settings.on.points) {
    const Points& points = setup.points();
    Places places;
    for (const int k : points_) {
      const Vector& at = places.emplace_back(points.start(k));
      if (permeabilities_.emplace_back(evaluate_at(settings.permeability, at, 0)) < 0) {
        setup.reject("permeability", "is below 0 at " + setup.grid().in_words(at) + ".");
      }
    }
    require_usable(setup, "permeability",
                   {settings.permeability, Formula::constant(0), Formula::constant(0)}, places);
  }

  void add_mobilities(const Vectors& position, std::span<Matrix> mobilities) const override {
    surface_.point_areas(position, areas_);
    for (std::size_t n = 0; const int k : points_) {
      const double permeability = permeabilities_[n++];
      if (const double area = areas_[k].norm(); area > 0) {
        mobilities[k] += permeability / std::pow(area, 3) * areas_[k] * areas_[k].transpose();
      }
    }
  }

private:
  Triangulation surface_;
  std::vector<int> points_;
  std::vector<double> permeabilities_;
  mutable Places areas_;
};

}  // namespace chyle
