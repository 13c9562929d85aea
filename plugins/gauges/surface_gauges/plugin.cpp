#include <Eigen/Eigenvalues>
#include <chyle/gauge.hpp>
#include <chyle/plugin.hpp>
#include <chyle/triangulation.hpp>
#include <utility>

#include "fluid_force.hpp"

namespace chyle {
namespace {

/// A surface's rims are closed by fans, so a tube has a volume too.
class EnclosedVolume final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) { schema.add("on", on, "A closed surface, or a tube."); }
  };

  EnclosedVolume(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"volume", "m^3", "Enclosed volume", true},
                      {"change", "%", "Change in volume since the start", true},
                      {"area", "m^2", "Area of the surface"}}),
        surface_(surface_of(setup, "on", settings.on)) {
    if (surface_.spans_periodic_edge()) {
      setup.reject("on", "closes through a periodic edge, and so has no inside.");
    }
    first_ = volume();
    if (first_ < 1e-9 * std::pow(surface_.area(model_.state.position), 1.5)) {
      setup.reject("on", "is flat, and holds no volume.");
    }
    follow_steps(setup);
    setup.output().plots = {{"Enclosed volume", "Change since the start", {"change"}},
                            {"Surface", "Area", {"area"}}};
  }

private:
  [[nodiscard]] double volume() const {
    const Vectors& position = model_.state.position;
    const auto arm = [&](int k) -> Vector {
      return position.col(k) - position.col(surface_.triangles()[0][0]);
    };
    double sum = 0;
    for (const auto& [a, b, c] : surface_.triangles()) {
      sum += arm(a).dot(arm(b).cross(arm(c)));
    }
    for (const std::vector<int>& rim : rims_) {
      Vector middle = Vector::Zero();
      Vector area = Vector::Zero();
      for (int last = rim.back(); const int k : rim) {
        middle += arm(k) / static_cast<double>(rim.size());
        area += arm(k).cross(arm(std::exchange(last, k)));
      }
      sum += middle.dot(area);
    }
    return std::abs(sum) / 6;
  }

  void measure(std::span<double> values) const override {
    values[0] = volume();
    values[1] = values[0] / first_ - 1;
    values[2] = surface_.area(model_.state.position);
  }

  Triangulation surface_;
  std::vector<std::vector<int>> rims_ = surface_.rims();
  double first_ = 0;
};

/// L and B are the longest and the shortest axis of the ellipsoid that has its second moments.
class BodyMotion final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) { schema.add("on", on, "A closed surface."); }
  };

  BodyMotion(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"x", "m", "Centroid's x"},
                      {"y", "m", "Centroid's y"},
                      {"z", "m", "Centroid's z"},
                      {"u", "m/s", "Velocity along x"},
                      {"v", "m/s", "Velocity along y"},
                      {"w", "m/s", "Velocity along z"},
                      {"deformation", "", "Deformation, (L - B) / (L + B)", true},
                      {"tilt", "rad", "Direction of the long axis, from x towards y"}}),
        body_(surface_of(setup, "on", settings.on)),
        nudged_(model_.state.position) {
    if (!body_.encloses()) {
      setup.reject("on", "has a surface that is open, or closes through a periodic edge.");
    }
    follow_steps(setup);
    setup.output().plots = {{"Centroid", "Position", {"x", "y", "z"}},
                            {"Velocity", "Velocity", {"u", "v", "w"}},
                            {"Deformation", "(L - B) / (L + B)", {"deformation"}}};
  }

private:
  [[nodiscard]] Vector velocity() const {
    const State& state = model_.state;
    const double fastest = state.point_velocity.cwiseAbs().maxCoeff();
    const double moment = fastest > 0 ? 1e-2 * model_.grid.x.spacing / fastest : 1;
    nudged_ = state.position + moment * state.point_velocity;
    const Vector ahead = body_.moments(nudged_).centroid;
    nudged_ = state.position - moment * state.point_velocity;
    return (ahead - body_.moments(nudged_).centroid) / (2 * moment);
  }

  void measure(std::span<double> values) const override {
    const auto [volume, centroid, spread] = body_.moments(model_.state.position);
    const Vector lengths = Eigen::SelfAdjointEigenSolver<Matrix>(spread, Eigen::EigenvaluesOnly)
                               .eigenvalues()
                               .cwiseSqrt();
    const Eigen::Vector2d uneven((spread(0, 0) - spread(1, 1)) / 2, spread(0, 1));
    Vector::Map(values.data()) = centroid;
    Vector::Map(&values[3]) = velocity();
    values[6] = (lengths[2] - lengths[0]) / (lengths[2] + lengths[0]);
    values[7] =
        uneven.norm() > 1e-6 * spread.trace() ? std::atan2(uneven.y(), uneven.x()) / 2 : NAN;
  }

  Triangulation body_;
  mutable Vectors nudged_;
};

}  // namespace
}  // namespace chyle

CHYLE_PLUGIN(registry) {
  registry.job = "Measuring structures";
  registry.add<chyle::EnclosedVolume>("enclosed_area",
                                      "The volume and the area of closed surfaces and tubes.");
  registry.add<chyle::FluidForce>("fluid_force", "The fluid's drag, lift and torque on a body.");
  registry.add<chyle::BodyMotion>("body_motion", "A body's centroid, velocity and deformation.");
}
