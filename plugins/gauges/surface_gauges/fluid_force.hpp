#pragma once

#include <chyle/3d/inner_fluid.hpp>
#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace chyle {

/// Points have no mass, so the fluid pulls on them with minus their force on it. Some of a closed
/// surface's force goes to the fluid inside, which is part of the body. A body_force on that
/// counts, as buoyancy would.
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
      schema.add("on", on, "The body.");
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
      : Gauge(setup, quantities_of(settings.speed > 0)),
        settings_(std::move(settings)),
        kept_(setup.keep_numbers("inner", 12)),
        own_centre_(!setup.has("centre")) {
    follow_steps(setup);
    if (setup.has("speed") != (setup.has("length") || setup.has("area")) ||
        (setup.has("length") && setup.has("area"))) {
      setup.reject("speed", "gives coefficients with just one of `length` and `area`.");
    }
    if (settings_.direction.isZero(0)) {
      setup.reject("direction", "is zero.");
    }
    std::vector<bool> still(model_.points.size());
    for (const Constraint* constraint : constraints_of(model_)) {
      for (const int k : constraint->held()) {
        still[k] = constraint->moving() == nullptr;
      }
    }
    const Triangulation surface(settings_.on.triangles, model_);
    if (surface.encloses() && !std::ranges::all_of(settings_.on, [&](int k) { return still[k]; })) {
      inside_.emplace(setup, surface);
    }
    const Vector along = settings_.direction.normalized();
    const Vector lift = along.head<2>().isZero(0)
                            ? Vector::UnitY()
                            : Vector(Vector::UnitZ().cross(along).normalized());
    frame_ << along, lift, along.cross(lift);
    setup.output().plots = {
        {"Force of the fluid", "Force", {"drag", "lift", "side"}},
        {"Torque of the fluid", "Torque", {"torque_x", "torque_y", "torque_z"}}};
  }

  void evolve(double length) override {
    if (!inside_) {
      return;
    }
    Momenta now;
    now << inside_->momentum(), inside_->angular_momentum();
    if (model_.state.time > 1.5 * length) {  // the first flow may have been given
      Momenta::Map(&kept_[6]) = (now - Momenta::Map(kept_.data())) / length;
    }
    Momenta::Map(kept_.data()) = now;
  }

private:
  using Momenta = Eigen::Matrix<double, 6, 1>;

  [[nodiscard]] Vector middle() const {
    double total = 0;
    Vector sum = Vector::Zero();
    for (const int k : settings_.on) {
      sum += model_.points.length(k) * model_.state.position.col(k);
      total += model_.points.length(k);
    }
    return sum / total;
  }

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
    const Vectors& position = model_.state.position;
    const Vector centre = own_centre_ ? middle() : settings_.centre;
    Vector force = Vector::Zero();
    Vector torque = Vector::Zero();
    for (const int k : settings_.on) {
      force -= forces_.col(k);
      torque -= Vector(position.col(k) - centre).cross(Vector(forces_.col(k)));
    }
    if (inside_) {
      const Vector push = Vector::Map(&kept_[6]);
      force += push;
      torque += Vector::Map(&kept_[9]) + (inside_->centroid() - centre).cross(push);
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
  std::vector<double>& kept_;  ///< The momentum and the angular momentum within, and their rates.
  bool own_centre_;
  std::optional<InnerFluid> inside_;
  Matrix frame_;
  mutable Vectors forces_;
};

}  // namespace chyle
