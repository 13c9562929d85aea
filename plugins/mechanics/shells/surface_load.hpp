#pragma once

#include <chyle/activation.hpp>
#include <chyle/triangulation.hpp>

namespace chyle {

/// Loads from outside the model, each taken at the middle of a triangle.
class SurfaceLoad final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Formula pressure = Formula::constant(0);
    VectorFormula traction;
    Activation::Timing timing;

    void declare(Schema& schema) {
      schema.add("on", on, "Its surfaces.");
      schema
          .add("pressure", pressure, "Pa",
               "Against the normals, so from outside, where the surface started at that place. It "
               "turns with the surface.")
          .optional();
      schema
          .add("traction", traction, "Pa",
               "A force for each area at the start, which does not turn.")
          .optional();
      timing.declare(schema);
    }
  };

  SurfaceLoad(const Settings& settings, Setup& setup)
      : surface_(surface_of(setup, "on", settings.on)) {
    if (!setup.has("pressure") && !setup.has("traction")) {
      setup.reject("pressure", "is missing. Give it, or `traction`.");
    }
    const Vectors& start = setup.state().position;
    std::vector<Activation::Element> middles;
    Places places;
    for (const Triangle& corners : surface_.triangles()) {
      const Triangulation::Sides sides = surface_.sides(start, corners);
      places.emplace_back(start.col(corners[0]) + sides.rowwise().sum() / 3);
      middles.push_back({corners[0], places.back()});
      areas_.push_back(Triangulation::area_of(sides).norm());
    }
    pressure_ = {setup, "pressure", settings.pressure, 0, settings.timing, settings.on, middles};
    if (setup.has("traction")) {
      require_usable(setup, "traction", settings.traction, places);
      traction_ = {setup, "traction", settings.traction, settings.timing, settings.on, middles};
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    const auto share_out = [&](std::size_t n, const Vector& force) {
      for (const int k : surface_.triangles()[n]) {
        forces.col(k) += force / 3;
      }
    };
    for (std::size_t n = 0; const double pressure : pressure_.at(now.time)) {
      share_out(n, -pressure * Triangulation::area_of(
                                   surface_.sides(now.position, surface_.triangles()[n])));
      ++n;
    }
    traction_.at(now.time,
                 [&](std::size_t n, const Vector& load) { share_out(n, areas_[n] * load); });
  }

  /// It is small beside the stiffness of whatever bears the load.
  bool add_stiffness(const Configuration& /*now*/,
                     std::vector<Stiffness>& /*matrix*/) const override {
    return true;
  }
  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  Triangulation surface_;
  std::vector<double> areas_;
  Activation pressure_;
  VectorActivation traction_;
};

}  // namespace chyle
