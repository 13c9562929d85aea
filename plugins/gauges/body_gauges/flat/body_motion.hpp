#pragma once

#include <chyle/gauge.hpp>
#include <chyle/moments.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace chyle {

/// m/s: the rate at which the points' velocities move a body's centroid. `nudged` is for its work.
inline Vector velocity_of(const Body& body, const Model& model, Vectors& nudged) {
  const State& state = model.state;
  const double fastest = state.point_velocity.cwiseAbs().maxCoeff();
  if (fastest == 0) {
    return Vector::Zero();
  }
  const double moment = 1e-2 * model.grid.x.spacing / fastest;
  nudged = state.position + moment * state.point_velocity;
  const Vector ahead = body.moments(nudged).centroid;
  nudged = state.position - moment * state.point_velocity;
  return (ahead - body.moments(nudged).centroid) / (2 * moment);
}

class BodyMotion final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) { schema.add("on", on, "The curves or the solid of one body."); }
  };

  BodyMotion(Settings settings, Setup& setup)
      : Gauge(setup, {{"x", "m", "Centroid's x"},
                      {"y", "m", "Centroid's y"},
                      {"u", "m/s", "Velocity along x", true},
                      {"v", "m/s", "Velocity along y", !setup.grid().mirrored},
                      {"angle", "rad", "Angle turned, anticlockwise", !setup.grid().mirrored},
                      {"spin", "rad/s", "Rate of turning"},
                      {"deformation", "", "Deformation, (L - B) / (L + B)"},
                      {"tilt", "rad", "Direction of the long axis"}}),
        on_(std::move(settings.on)),
        body_(setup.points(), setup.grid(), on_),
        angle_(setup.keep_numbers("angle", 1)[0]) {
    follow_steps(setup);
    require_whole_body(setup, "on", on_);
    setup.output().plots = {{"Centroid", "Position", {"x", "y"}},
                            {"Velocity", "Velocity", {"u", "v"}},
                            {"Deformation", "(L - B) / (L + B)", {"deformation"}}};
    if (!setup.grid().mirrored) {
      setup.output().plots.push_back({"Angle turned", "Angle", {"angle"}});
      setup.output().plots.push_back({"Path of the centroid", "y", {"y"}, "x", {"x"}});
    }
  }

  /// Counts whole turns, which samples might miss.
  void evolve(double /*length*/) override {
    angle_ += std::remainder(turning().angle - angle_, 2 * std::numbers::pi);
  }

private:
  struct Turning {
    double angle;  ///< Of the rotation that best fits the points' first shape to their present one.
    double spin;   ///< The rate of turning that best fits their velocities.
  };

  [[nodiscard]] Turning turning() const {
    const Points& points = model_.points;
    const State& state = model_.state;
    Vector middle = Vector::Zero();
    double total = 0;
    for (const int k : on_) {
      middle += points.length(k) * state.position.col(k);
      total += points.length(k);
    }
    middle /= total;
    Vector fit = Vector::Zero();
    double inertia = 0;
    double angular_momentum = 0;
    for (const int k : on_) {
      const Vector arm = state.position.col(k) - middle;
      const Vector first = points.start(k) - points.start(on_.points[0]);
      fit += points.length(k) * Vector(first.dot(arm), left_of(first).dot(arm));
      inertia += points.length(k) * arm.squaredNorm();
      angular_momentum += points.length(k) * left_of(arm).dot(state.point_velocity.col(k));
    }
    return {std::atan2(fit.y(), fit.x()), inertia > 0 ? angular_momentum / inertia : 0};
  }

  /// L and B are the axes of the ellipse that has the body's second moments.
  void measure(std::span<double> values) const override {
    const auto [area, volume, centroid, spread] = body_.moments(model_.state.position);
    const Vector velocity = velocity_of(body_, model_, nudged_);
    const Vector unevenness((spread(0, 0) - spread(1, 1)) / 2, spread(0, 1));
    const double longer = std::sqrt(spread.trace() / 2 + unevenness.norm());
    const double shorter = std::sqrt(std::max(spread.trace() / 2 - unevenness.norm(), 0.0));
    const double deformation = longer > 0 ? (longer - shorter) / (longer + shorter) : 0;
    const double tilt = deformation > 1e-6 ? std::atan2(unevenness.y(), unevenness.x()) / 2 : NAN;
    std::ranges::copy(std::array{centroid.x(), centroid.y(), velocity.x(), velocity.y(), angle_,
                                 turning().spin, deformation, tilt},
                      values.begin());
  }

  Region on_;
  Body body_;
  double& angle_;
  mutable Vectors nudged_;
};

}  // namespace chyle
