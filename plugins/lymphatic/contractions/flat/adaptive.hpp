#pragma once

#include <chyle/schedule.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

#include "twitch.hpp"

namespace chyle {

/// Each unit is a pacemaker that feels the pressure P across its wall and the shear stress S on it,
/// both averaged over `memory`. Its frequency, and its strength, are each multiplied by
///
///     (1 + by_pressure (P / pressure - 1)) / (1 + by_shear S / shear)
///
/// with the upper bracket kept between 0.1 and 4.
class Adaptive final : public Schedule {
public:
  struct Response {
    double by_pressure;
    double by_shear;
  };

  struct Settings {
    Twitch twitch;
    Region across;
    double pressure = 0;
    double shear = 0;
    double memory = 0;
    double entrainment = 0;
    Response frequency{0.5, 1};
    Response strength{0.25, 0.5};

    void declare(Schema& schema) {
      twitch.declare(schema);
      schema.add("across", across, "A pair of wall points for each unit, such as vessel.gauges.");
      schema
          .add("pressure", pressure, "Pa",
               "Across the wall, at which a unit without shear keeps its period.")
          .positive();
      schema.add("shear", shear, "Pa", "The scale of the wall's shear stress.").positive();
      schema.add("memory", memory, "s", "Over which both are averaged.").positive();
      schema
          .add("entrainment", entrainment, "1/s", "How fast neighbours draw each other into step.")
          .at_least(0)
          .optional();
      for (auto [name, response] : {std::pair{"frequency", &frequency}, {"strength", &strength}}) {
        schema
            .add(std::string(name) + "_by_pressure", response->by_pressure,
                 "Its relative rise when the pressure doubles.")
            .at_least(0)
            .optional();
        schema
            .add(std::string(name) + "_by_shear", response->by_shear,
                 "At the shear's scale, it is divided by 1 plus this.")
            .at_least(0)
            .optional();
      }
    }
  };

  Adaptive(Settings settings, Setup& setup)
      : s_(std::move(settings)),
        model_(setup.model()),
        count_(static_cast<int>(s_.across.parts.size())),
        clocks_(setup.keep_numbers("clocks", count_)),
        pressures_(setup.keep("pressures", std::vector(count_, s_.pressure))),
        shears_(setup.keep_numbers("shears", count_)),
        rates_(setup.keep("rates", std::vector(count_, 1.0))),
        centres_(2, count_),
        sensors_(setup, count_) {
    if (!s_.across.paired()) {
      setup.reject("across",
                   "needs a region whose parts are pairs of points, such as vessel.gauges.");
    }
    s_.twitch.complete(setup);
    setup.need_pressure(s_.twitch.period / 40);
  }

  /// With more or fewer units than pacemakers, each takes the one at its place along the row.
  void activity(double time, std::span<double> units) const override {
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      const std::size_t k = (2 * unit + 1) * count_ / (2 * units.size());
      units[unit] =
          factor(s_.strength, k) * s_.twitch(clocks_[k] + rates_[k] * (time - model_.state.time));
    }
  }

  [[nodiscard]] double period() const override { return s_.twitch.period; }

  void evolve(double length) override {
    const State& state = model_.state;
    const auto wall = [&](int k, int side) {
      return Vector(state.position.col(s_.across.parts[k][side]));
    };
    for (int k = 0; k < count_; ++k) {
      centres_.col(k) = (wall(k, 0) + wall(k, 1)) / 2;
      clocks_[k] += length * rates_[k];
    }
    const Vectors& velocity = sensors_.velocities(centres_, count_);
    const double weight = -std::expm1(-length / s_.memory);
    const double radians = 2 * std::numbers::pi / period();
    for (int k = 0; k < count_; ++k) {
      const Vector across = wall(k, 0) - wall(k, 1);
      // Two kernels reach four cells, so this much further out is clear of the wall's jump.
      const Vector beyond = wall(k, 0) + 4 * model_.grid.y.spacing * across.normalized();
      const double pressure =
          value_at(state.pressure, centres_.col(k)) - value_at(state.pressure, beyond);
      const double shear =
          4 * model_.fluid.viscosity * velocity.col(k).norm() / across.norm();  // of a parabola
      pressures_[k] += weight * (pressure - pressures_[k]);
      shears_[k] += weight * (shear - shears_[k]);
      rates_[k] = factor(s_.frequency, k);
      for (const int other : {std::max(k - 1, 0), std::min(k + 1, count_ - 1)}) {
        rates_[k] += s_.entrainment / radians * std::sin(radians * (clocks_[other] - clocks_[k]));
      }
      rates_[k] = std::max(rates_[k], 0.0);
    }
  }

private:
  [[nodiscard]] double factor(const Response& response, std::size_t k) const {
    return std::clamp(1 + response.by_pressure * (pressures_[k] / s_.pressure - 1), 0.1, 4.0) /
           (1 + response.by_shear * shears_[k] / s_.shear);
  }

  Settings s_;
  const Model& model_;
  int count_;
  std::vector<double>& clocks_;  ///< s: each pacemaker's own time.
  std::vector<double>& pressures_;
  std::vector<double>& shears_;
  std::vector<double>& rates_;  ///< Of the clocks.
  Vectors centres_;
  Sensors sensors_;
};

}  // namespace chyle
