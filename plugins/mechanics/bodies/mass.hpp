#pragma once

#include <chyle/on_surfaces.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace chyle {

/// Each point has a twin that carries its mass beyond the fluid's. A spring and a damper tie the
/// two, and are as stiff as the step allows, so there is nothing to choose. With m for the twin's
/// mass and w for a motion's angular frequency, the inertia is off by about
///
///     (w step)^2 m / (spring_share * the mass of the fluid at the point)
class Mass final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double density = 0;
    double thickness = 0;
    Vector gravity = Vector::Zero();

    void declare(Schema& schema) {
      schema.add("on", on, "Curves, or a solid.");
      schema.add("density", density, "kg/m^3", "Of the material itself.").positive();
      schema
          .add("thickness", thickness, "m",
               dimensions == 2 ? "For curves: that of the sheet which each stands for."
                               : "The diameter of a fibre, or the thickness of a surface.")
          .positive()
          .optional();
      schema.add("gravity", gravity, "m/s^2", "It acts on the mass beyond the fluid's.").optional();
    }
  };

  Mass(const Settings& settings, Setup& setup)
      : model_(setup.model()), key_(setup.key()), gravity_(settings.gravity) {
    const Grid& grid = model_.grid;
    const bool solid = dimensions == 2 && !settings.on.triangles.empty();
    if (solid == setup.has("thickness")) {
      setup.reject("thickness", solid             ? "is for curves, but `on` is a solid."
                                : dimensions == 2 ? "is missing. A curve needs one to have a mass."
                                                  : "is missing.");
    }
    if (std::ranges::any_of(axes,
                            [&](int axis) { return grid.mirrors(axis) && gravity_[axis] != 0; })) {
      setup.reject("gravity", "is not along the midline. " + grid.symmetry_advice());
    }
    const std::vector<double> areas = areas_of(settings);
    for (const int k : settings.on) {
      const double depth = grid.depth * grid.weight_at(model_.points.start(k));
      const double mass = (settings.density - model_.fluid.density) * areas[k] * depth;
      // The least fluid that moves with the point: a kernel gives a curve a layer of 1.5 cells.
      const double fluid = model_.fluid.density * (dimensions == 2 || surface_[k] ? depth : cell_) *
                           (solid ? areas[k] : 1.5 * cell_ * model_.points.length(k));
      if (mass < -0.9 * fluid) {
        setup.reject("density", solid ? "must be at least a tenth of the fluid's."
                                : dimensions == 2
                                    ? "is too low for so thick a sheet. Make it a solid."
                                    : "is too low for such a thickness.");
      }
      if (mass != 0 && k < model_.points.active()) {
        twins_.push_back({k, mass, mass > 0 ? mass * fluid / (mass + fluid) : mass});
      }
    }
    const Vectors zeros = Vectors::Zero(dimensions, std::ssize(twins_));
    velocity_ = &setup.keep("velocity", zeros);
    spring_ = &setup.keep("spring", zeros);
    tie_ = &setup.keep("tie", zeros);
    sums_ = &setup.keep_numbers("sums", 3);
  }

  void add_forces(const Configuration& /*now*/, Vectors& forces) const override {
    for (int n = 0; const Twin& twin : twins_) {
      forces.col(twin.point) += twin.mass * gravity_ + tie_->col(n++);
    }
  }

  /// The tie's force is fixed for the step.
  bool add_stiffness(const Configuration& /*now*/,
                     std::vector<Stiffness>& /*matrix*/) const override {
    return true;
  }
  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

  void evolve(double length) override {
    double slips = 0;
    double speeds = 0;
    for (int n = 0; n < std::ssize(twins_); ++n) {
      const auto& [point, mass, reduced_mass] = twins_[n];
      const Vector kick = -length / mass * tie_->col(n);
      const Vector own = model_.state.point_velocity.col(point);
      const Vector slip = velocity_->col(n) + kick / 2 - own;
      velocity_->col(n) += kick;
      spring_->col(n) += spring_share * reduced_mass / length * slip;
      tie_->col(n) = spring_->col(n) + damper_share * reduced_mass / length * slip;
      // Where viscosity outweighs the inertia of a whole step, a slip does no harm.
      const bool counts = std::abs(mass) > length * model_.fluid.viscosity *
                                               (dimensions == 2 ? model_.grid.depth : cell_);
      slips += counts ? std::abs(mass) * slip.squaredNorm() : 0;
      speeds += std::abs(mass) * own.squaredNorm();
    }
    std::vector<double>& sums = *sums_;
    sums[0] += length * slips;
    sums[1] += length * speeds;
    // A start always lags, so before it has faded only a run that ends is judged.
    if (++sums[2] > settling_steps && lags() && !model_.state.has_warned("mass_lags", key_)) {
      model_.state.warn(lag_warning());
    }
  }

  void add_doubts(std::vector<Warning>& doubts) const override {
    const auto has_moved = [&](const auto& twin) {
      const Vector way = model_.state.position.col(twin.point) - model_.points.start(twin.point);
      return way.norm() > 1e-6 * model_.grid.x.spacing;
    };
    if (lags() && std::ranges::any_of(twins_, has_moved)) {
      doubts.push_back(lag_warning());
    }
  }

private:
  // Of the reduced mass over the step. The tie would be stable with three times as much.
  static constexpr double spring_share = 0.1;
  static constexpr double damper_share = 0.4;
  static constexpr double settling_steps = 300;

  struct Twin {
    int point;
    double mass;          ///< kg; below 0 for what is lighter than the fluid.
    double reduced_mass;  ///< kg: of the twin and the fluid at its point.
  };

  /// m^2, or in 3D m^3: what each point stands for.
  [[nodiscard]] std::vector<double> areas_of(const Settings& settings) const {
    const Points& points = model_.points;
    const double section =
        settings.thickness * (dimensions == 2 ? 1 : std::numbers::pi / 4 * settings.thickness);
    std::vector<double> areas(points.size());
    for (const auto& [a, b, c] :
         dimensions == 2 ? settings.on.triangles : std::vector<Triangle>()) {
      const Vector first = points.start(b) - points.start(a);
      const Vector second = points.start(c) - points.start(a);
      const double area = (first.x() * second.y() - first.y() * second.x()) / 2;
      for (const int k : {a, b, c}) {
        areas[k] += area / 3;
      }
    }
    for (const Segment& segment : points.segments_within(settings.on)) {
      const double area = section * segment.span(model_.state.position).norm();
      areas[segment.from] += area / 2;
      areas[segment.to] += area / 2;
    }
    for (const int k : settings.on) {
      areas[k] = surface_[k]    ? settings.thickness * points.length(k)
                 : areas[k] > 0 ? areas[k]
                                : section * points.length(k);
    }
    return areas;
  }

  [[nodiscard]] bool lags() const {
    constexpr double most_slip = 0.1;  // of the speed, in the mean over the run
    return (*sums_)[0] > most_slip * most_slip * (*sums_)[1];
  }

  [[nodiscard]] Warning lag_warning() const {
    return {"mass_lags", key_,
            "The step is too long for the mass of " + key_ +
                " to keep up with its points, so its inertia is over a tenth off.",
            "Give a shorter time.step, or time.max_step."};
  }

  Model& model_;
  double cell_ = model_.grid.spacings().minCoeff();
  std::vector<bool> surface_ = on_surfaces(model_.points);
  std::string key_;
  Vector gravity_;
  std::vector<Twin> twins_;
  Vectors* velocity_ = nullptr;  ///< m/s
  Vectors* spring_ = nullptr;    ///< N
  Vectors* tie_ = nullptr;       ///< N: the spring's and the damper's force on the point.
  std::vector<double>* sums_ = nullptr;
};

}  // namespace chyle
