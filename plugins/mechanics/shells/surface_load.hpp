#pragma once

#include <chyle/activation.hpp>
#include <chyle/triangulation.hpp>

namespace chyle {

/// Loads from outside the model, each taken at the middle of a triangle.
class SurfaceLoad final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Deferred pressure;
    VectorFormula traction;
    VectorFormula force;
    Deferred where;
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
      schema.add("force", force, "N", "A whole force, which does not turn either.")
          .of({"t"})
          .optional();
      schema
          .add("where", where, "",
               "Shares `force` out: a weight for each area, by its first place.")
          .optional();
      timing.declare(schema);
    }
  };

  SurfaceLoad(const Settings& settings, Setup& setup)
      : surface_(surface_of(setup, "on", settings.on)) {
    if (!setup.has("pressure") && !setup.has("traction") && !setup.has("force")) {
      setup.reject("pressure", "is missing. Give it, `traction` or `force`.");
    }
    if (setup.has("where") && !setup.has("force")) {
      setup.reject("where", "needs the `force` that it shares out.");
    }
    if (setup.has("force") && setup.has("traction")) {
      setup.reject("force", "cannot be given with `traction`. Add a second law.");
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
    pressure_ = {setup,       "pressure", settings.pressure.formula("Pa"), 0, settings.timing,
                 settings.on, middles};
    if (setup.has("traction") || setup.has("force")) {
      const char* key = setup.has("force") ? "force" : "traction";
      const VectorFormula traction =
          setup.has("force") ? shared_out(settings, setup, places) : settings.traction;
      require_usable(setup, key, traction, places);
      traction_ = {setup, key, traction, settings.timing, settings.on, middles};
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
  /// The traction that adds up to `force`.
  [[nodiscard]] VectorFormula shared_out(const Settings& settings, const Setup& setup,
                                         const Places& places) const {
    const Formula where = setup.has("where") ? settings.where.formula("") : Formula::constant(1);
    if (where.uses("t")) {
      setup.reject("where", "cannot change with t. Put that into `force`.");
    }
    double total = 0;
    for (std::size_t n = 0; n < places.size(); ++n) {
      total += areas_[n] * evaluate_at(where, places[n], 0);
    }
    if (!(total > 0 && std::isfinite(total))) {
      setup.reject("where", "must be above 0 at the middle of some triangle.");
    }
    VectorFormula traction;
    for (const int axis : axes) {
      std::vector<std::string> used = where.used;
      used.insert(used.end(), settings.force[axis].used.begin(), settings.force[axis].used.end());
      traction[axis] = place_formula(
          [force = settings.force[axis], where, total](const Vector& at, double time) {
            return force(time) * evaluate_at(where, at, 0) / total;
          },
          used);
    }
    return traction;
  }

  Triangulation surface_;
  std::vector<double> areas_;
  Activation pressure_;
  VectorActivation traction_;
};

}  // namespace chyle
