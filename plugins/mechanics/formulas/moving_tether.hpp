#pragma once

#include <chyle/activation.hpp>
#include <chyle/on_surfaces.hpp>

namespace chyle {

/// Springs to moving targets, with the force k ds (target(X0, t) - X).
class MovingTether final : public ForceLaw {
public:
  struct Settings {
    Region on;
    HoldingStiffness stiffness;
    VectorFormula target;
    Activation::Timing timing;

    void declare(Schema& schema) {
      schema.add("on", on, "The points to lead.");
      stiffness.declare(schema);
      schema.add("target", target, "m", "Where the point that started at that place should be.");
      timing.declare(schema);
    }
  };

  MovingTether(const Settings& settings, Setup& setup)
      : springs_(settings.stiffness.springs(setup, settings.on)) {
    const Points& points = setup.points();
    Places starts;
    for (const int k : settings.on) {
      starts.push_back(points.start(k));
      led_.push_back({k, points.start(k)});
    }
    require_usable_place(setup, "target", settings.target, starts);
    moves_ = {setup,           "target",    displacement_of(settings.target),
              settings.timing, settings.on, led_};
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    moves_.at(now.time, [&](std::size_t n, const Vector& move) {
      forces.col(led_[n].point) += springs_[n] * lag(n, move, now);
    });
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    moves_.at(now.time, [&](std::size_t n, const Vector& move) {
      sum += 0.5 * springs_[n] * lag(n, move, now).squaredNorm();
    });
    return sum;
  }

  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& matrix) const override {
    for (std::size_t n = 0; n < led_.size(); ++n) {
      matrix.push_back({led_[n].point, led_[n].point, springs_[n] * Matrix::Identity()});
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  [[nodiscard]] Vector lag(std::size_t n, const Vector& move, const Configuration& now) const {
    return led_[n].at + move - now.position.col(led_[n].point);
  }

  std::vector<Activation::Element> led_;
  std::vector<double> springs_;  ///< N/m
  VectorActivation moves_;
};

}  // namespace chyle
