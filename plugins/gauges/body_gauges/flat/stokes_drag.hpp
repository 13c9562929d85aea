#pragma once

#include "body_motion.hpp"

namespace chyle {

/// In slow flow the drag is in proportion to the viscosity and the speed, and this is the factor:
/// F / (mu U depth) in flat geometry, and in round F / (mu U), which is 6 pi a for a lone sphere.
class StokesDrag final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) { schema.add("on", on, "A body that moves through still fluid."); }
  };

  StokesDrag(Settings settings, Setup& setup)
      : Gauge(setup, {{"drag", setup.grid().axisymmetric ? "m" : "",
                       "Drag over viscosity and speed", true},
                      {"speed", "m/s", "Speed", true}}),
        on_(std::move(settings.on)),
        body_(setup.points(), setup.grid(), on_) {
    follow_steps(setup);
    require_whole_body(setup, "on", on_);
  }

private:
  void measure(std::span<double> values) const override {
    const Vector velocity = velocity_of(body_, model_, work_);
    find_forces_on_fluid(model_, work_);
    double power = 0;
    for (const int k : on_) {
      power += velocity.dot(work_.col(k));
    }
    const double depth = model_.grid.axisymmetric ? 1 : model_.grid.depth;
    values[0] = velocity.isZero(0)
                    ? NAN
                    : power / (model_.fluid.viscosity * velocity.squaredNorm() * depth);
    values[1] = velocity.norm();
  }

  Region on_;
  Body body_;
  mutable Vectors work_;
};

}  // namespace chyle
