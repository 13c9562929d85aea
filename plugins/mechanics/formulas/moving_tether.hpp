#pragma once

#include <chyle/vector_formula.hpp>

namespace chyle {

/// Springs to moving targets, with the force k ds (target(X0, t) - X).
class MovingTether final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double stiffness = 0;
    VectorFormula target;

    void declare(Schema& schema) {
      schema.add("on", on, "The points to lead.");
      schema.add("stiffness", stiffness, "N/m^2", "Per length of curve.").at_least(0);
      schema.add("target", target, "m", "Where the point that started at (x, y) should be.");
    }
  };

  MovingTether(Settings settings, Setup& setup)
      : settings_(std::move(settings)), points_(setup.points()) {
    Places starts;
    for (const int k : settings_.on) {
      starts.push_back(points_.start(k));
    }
    require_usable(setup, "target", settings_.target, starts, setup.grid().midline());
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const int k : settings_.on) {
      if (k < points_.active()) {
        forces.col(k) += spring(k) * lag(k, now);
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const int k : settings_.on) {
      sum += 0.5 * spring(k) * lag(k, now).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& matrix) const override {
    for (const int k : settings_.on) {
      matrix.push_back({k, k, spring(k) * Eigen::Matrix2d::Identity()});
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  [[nodiscard]] double spring(int k) const { return settings_.stiffness * points_.length(k); }

  [[nodiscard]] Vector lag(int k, const Configuration& now) const {
    return evaluate(settings_.target, points_.start(k), now.time) - now.position.col(k);
  }

  Settings settings_;
  const Points& points_;
};

}  // namespace chyle
