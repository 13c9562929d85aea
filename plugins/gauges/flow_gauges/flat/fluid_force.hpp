#pragma once

#include <fmt/ranges.h>

#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

#include "inner_fluid.hpp"
#include "pressure_level.hpp"

namespace chyle {

/// Points have no mass, so the fluid pulls on them with minus their force on it. Some of a closed
/// curve's force goes to the fluid inside, which is part of the body.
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
        name_(setup.name()),
        settings_(std::move(settings)),
        inside_(settings_.on, setup),
        held_(held_points(setup.model())),
        shares_(setup, setup.points().size()) {
    follow_steps(setup, inside_.borders_on_edge() ? Pressure::read : Pressure::unread);
    if (setup.has("speed") != setup.has("length")) {
      setup.reject(setup.has("speed") ? "speed" : "length",
                   "gives coefficients only with both `speed` and `length`.");
    }
    require_whole_body(setup, "on", settings_.on);
    if (settings_.direction.isZero(0)) {
      setup.reject("direction", "is zero.");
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

  void evolve(double length) override { inside_.evolve(length); }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    const Grid& grid = model_.grid;
    const Vector along = settings_.direction.normalized();
    const Vector footprint = inside_.footprint();
    std::vector<std::string> columns;
    for (const auto& [name, direction] : {std::pair("drag", along), {"lift", left_of(along)}}) {
      if (std::abs(footprint.dot(direction)) > std::sqrt(grid.cell_area())) {
        columns.emplace_back(name);
      }
    }
    if (!columns.empty() && !grid.has(Edge::pressure) && model_.ports.empty()) {
      results.warn(
          {.code = "pressure_level",
           .what = fmt::format("{} lies on an edge, so its {} follows the level of the pressure. "
                               "With no pressure edge or reservoir, nothing sets that.",
                               settings_.on.name, fmt::join(columns, " and ")),
           .advice = "Use only the load along that edge, and accept this warning.",
           .doubts = results_from(name_, results, columns)});
    }
  }

private:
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
    const Vectors& shares = shares_.at(position);
    auto [force, torque] = inside_.load(centre);
    for (const int k : settings_.on) {
      // A constraint shows only what the fluid takes, which it knows from its own markers.
      const Vector push =
          held_[k] ? Vector(forces_.col(k)) : forces_.col(k).cwiseProduct(shares.col(k));
      force -= push;
      torque -= left_of(position.col(k) - centre).dot(push);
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

  std::string name_;
  Settings settings_;
  InnerFluid inside_;
  std::vector<bool> held_;
  mutable FluidShares shares_;
  mutable Vectors forces_;
};

}  // namespace chyle
