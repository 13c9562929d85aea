#pragma once

#include <chyle/gauge.hpp>
#include <chyle/moments.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace chyle {

/// Points have no mass, so the fluid pulls on them with minus their force on it. For a closed curve
/// that moves, some of that only accelerates the fluid inside, which is part of the body.
class FluidForce final : public Gauge {
public:
  struct Settings {
    Region on;
    double speed = 0;
    double length = 0;
    Vector direction{1, 0};
    Vector centre = Vector::Constant(NAN);

    void declare(Schema& schema) {
      schema.add("on", on, "The body.");
      schema.add("speed", speed, "m/s", "With `length`, it gives the coefficients.")
          .positive()
          .optional();
      schema.add("length", length, "m", "Such as the diameter.").positive().optional();
      schema.add("direction", direction, "Of the drag. The lift is a quarter turn anticlockwise.")
          .optional();
      schema.add("centre", centre, "m", "Of the torque. By default, the middle of the points.")
          .optional();
    }
  };

  FluidForce(Settings settings, Setup& setup)
      : Gauge(setup, quantities_of(settings.speed > 0)),
        settings_(std::move(settings)),
        inside_(setup.keep("inside", Vectors(Vectors::Zero(2, 3)))) {
    if (setup.has("speed") != setup.has("length")) {
      setup.reject(setup.has("speed") ? "speed" : "length",
                   "gives coefficients only with both `speed` and `length`.");
    }
    require_whole_body(setup, "on", settings_.on);
    if (settings_.direction.isZero(0)) {
      setup.reject("direction", "is zero.");
    }
    std::erase_if(settings_.on.curves, [](const Curve& curve) { return !encloses(curve); });
    std::vector<Body> insides;
    insides.reserve(settings_.on.curves.size());
    for (const Curve& curve : settings_.on.curves) {
      insides.emplace_back(setup.points(), setup.grid(),
                           Region{.points = curve.points, .curves = {curve}});
    }
    for (std::size_t n = 0; const Curve& curve : settings_.on.curves) {
      const Body* own = &insides[n++];
      const auto surrounds = [&](const Body& other) {
        return &other != own && std::ranges::all_of(curve.points, [&](int k) {
          return other.holds(setup.points().start(k));
        });
      };
      if (std::ranges::none_of(insides, surrounds)) {  // the outer curve has a hole's fluid too
        rings_.push_back(Region{.curves = {curve}}.segments());
      }
    }
    auto& plots = setup.output().plots;
    if (settings_.speed > 0) {
      plots = {{"Drag coefficient", "Coefficient", {"drag_coefficient"}},
               {"Lift coefficient", "Coefficient", {"lift_coefficient"}}};
    } else {
      plots = {{"Force of the fluid", "Force", {"drag", "lift"}}};
    }
    plots.push_back({"Torque of the fluid", "Torque", {"torque"}});
  }

  void evolve(double length) override {
    const Vector momentum = momentum_inside();
    inside_.col(rate) = inside_(0, known) * (momentum - inside_.col(last)) / length;
    inside_.col(last) = momentum;
    inside_(0, known) = 1;
  }

private:
  enum Inside : std::uint8_t { last, rate, known };

  static std::vector<Quantity> quantities_of(bool coefficients) {
    std::vector<Quantity> all{{"drag", "N", "Drag", !coefficients},
                              {"lift", "N", "Lift", !coefficients},
                              {"torque", "N m", "Torque, anticlockwise"}};
    if (coefficients) {
      all.insert(all.end(), {{"drag_coefficient", "", "Drag coefficient", true},
                             {"lift_coefficient", "", "Lift coefficient", true},
                             {"torque_coefficient", "", "Torque coefficient"}});
    }
    return all;
  }

  /// kg m/s. The integral of an incompressible flow u is that of x (u . n) round its boundary.
  [[nodiscard]] Vector momentum_inside() const {
    const Vectors& position = model_.state.position;
    const Vectors& velocity = model_.state.point_velocity;
    Vector sum = Vector::Zero();
    for (const std::vector<Segment>& ring : rings_) {
      Vector centre = Vector::Zero();
      for (const Segment& segment : ring) {
        centre += position.col(segment.from) / static_cast<double>(ring.size());
      }
      Vector integral = Vector::Zero();
      double twice_area = 0;
      for (const Segment& segment : ring) {
        const Vector span = segment.span(position);
        const Vector arm = position.col(segment.from) + span / 2 - centre;
        const Vector speed = (velocity.col(segment.from) + velocity.col(segment.to)) / 2;
        integral -= arm * left_of(span).dot(speed) * model_.grid.weight(arm.y() + centre.y());
        twice_area += left_of(arm).dot(span);
      }
      sum += twice_area > 0 ? integral : Vector(-integral);
    }
    return model_.fluid.density * model_.grid.depth * sum;
  }

  void measure(std::span<double> values) const override {
    const Vectors& position = model_.state.position;
    find_forces_on_fluid(model_, forces_);
    Vector centre = settings_.centre;
    if (!centre.allFinite()) {
      centre.setZero();
      for (const int k : settings_.on) {
        centre += position.col(k) / static_cast<double>(settings_.on.points.size());
      }
    }
    Vector force = inside_.col(rate);
    double torque = 0;
    for (const int k : settings_.on) {
      force -= forces_.col(k);
      torque -= left_of(position.col(k) - centre).dot(forces_.col(k));
    }
    const Vector along = settings_.direction.normalized();
    values[0] = force.dot(along);
    values[1] = force.dot(left_of(along));
    values[2] = torque;
    if (settings_.speed > 0) {
      const double across =
          model_.grid.axisymmetric ? std::numbers::pi / 4 * settings_.length : model_.grid.depth;
      const double scale =
          model_.fluid.density * std::pow(settings_.speed, 2) / 2 * settings_.length * across;
      values[3] = values[0] / scale;
      values[4] = values[1] / scale;
      values[5] = values[2] / (scale * settings_.length);
    }
  }

  Settings settings_;
  std::vector<std::vector<Segment>> rings_;
  Vectors&
      inside_;  ///< The momentum inside after the last step, its rate, and whether it is known.
  mutable Vectors forces_;
};

}  // namespace chyle
