#pragma once

#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace chyle {

/// The fluid pulls on a rigid body with minus the force that holds it. A body_force on the fluid
/// inside counts, as buoyancy would.
class FluidForce final : public Gauge {
public:
  struct Settings {
    Region on;
    double speed = 0;
    double length = 0;
    double area = 0;
    Vector direction = Vector::UnitX();
    Vector centre = Vector::Zero();

    void declare(Schema& schema) {
      schema.add("on", on, "A rigid body.");
      schema.add("speed", speed, "m/s", "With `length` or `area`, it gives the coefficients.")
          .positive()
          .optional();
      schema.add("length", length, "m", "The diameter of a sphere, whose section is then the area.")
          .positive()
          .optional();
      schema.add("area", area, "m^2", "In place of `length`: the area that meets the flow.")
          .positive()
          .optional();
      schema
          .add("direction", direction,
               "Of the drag. The lift is across it and z, and `side` across both.")
          .optional();
      schema.add("centre", centre, "m", "Of the torque. By default, the middle of the points.")
          .optional();
    }
  };

  FluidForce(Settings settings, Setup& setup)
      : Gauge(setup, quantities_of(settings.speed > 0)), settings_(std::move(settings)) {
    follow_steps(setup);
    if (setup.has("speed") != (setup.has("length") || setup.has("area")) ||
        (setup.has("length") && setup.has("area"))) {
      setup.reject("speed", "gives coefficients with just one of `length` and `area`.");
    }
    if (settings_.direction.isZero(0)) {
      setup.reject("direction", "is zero.");
    }
    std::vector<bool> held(model_.points.size());
    for (const Constraint* constraint : constraints_of(model_)) {
      for (const int k : constraint->held()) {
        held[k] = constraint->moving() == nullptr;
      }
    }
    if (!std::ranges::all_of(settings_.on, [&](int k) { return held[k]; })) {
      setup.reject("on", "is not `rigid`, as it must be in 3D. Use total_force.");
    }
    double total = 0;
    Vector middle = Vector::Zero();
    for (const int k : settings_.on) {
      middle += model_.points.length(k) * model_.points.start(k);
      total += model_.points.length(k);
    }
    settings_.centre = setup.has("centre") ? settings_.centre : Vector(middle / total);
    const Vector along = settings_.direction.normalized();
    const Vector lift = along.head<2>().isZero(0)
                            ? Vector::UnitY()
                            : Vector(Vector::UnitZ().cross(along).normalized());
    frame_ << along, lift, along.cross(lift);
    setup.output().plots = {
        {"Force of the fluid", "Force", {"drag", "lift", "side"}},
        {"Torque of the fluid", "Torque", {"torque_x", "torque_y", "torque_z"}}};
  }

private:
  static std::vector<Quantity> quantities_of(bool coefficients) {
    std::vector<Quantity> all{
        {"drag", "N", "Drag", !coefficients},  {"lift", "N", "Lift"},
        {"side", "N", "Side force"},           {"torque_x", "N m", "Torque about x"},
        {"torque_y", "N m", "Torque about y"}, {"torque_z", "N m", "Torque about z"}};
    if (coefficients) {
      all.insert(all.end(), {{"drag_coefficient", "", "Drag coefficient", true},
                             {"lift_coefficient", "", "Lift coefficient"}});
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    find_forces_on_fluid(model_, forces_);
    Vector force = Vector::Zero();
    Vector torque = Vector::Zero();
    for (const int k : settings_.on) {
      force -= forces_.col(k);
      torque -= (model_.points.start(k) - settings_.centre).cross(Vector(forces_.col(k)));
    }
    Vector::Map(values.data()) = frame_.transpose() * force;
    Vector::Map(&values[3]) = torque;
    if (settings_.speed > 0) {
      const double area = settings_.area + std::numbers::pi / 4 * std::pow(settings_.length, 2);
      const double scale = model_.fluid.density * std::pow(settings_.speed, 2) / 2 * area;
      values[6] = values[0] / scale;
      values[7] = values[1] / scale;
    }
  }

  Settings settings_;
  Matrix frame_;
  mutable Vectors forces_;
};

}  // namespace chyle
