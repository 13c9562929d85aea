#pragma once

#include <chyle/3d/inner_fluid.hpp>
#include <chyle/vector_formula.hpp>

#include "held.hpp"

namespace chyle {

/// The fluid fills the body too, and moves along with it. So the body adds only its mass beyond
/// that fluid's: what is positive of it is implicit, and the rest lags by a step. In turning, the
/// body's whole inertia is implicit, and what the fluid inside has taken is given back a step
/// later.
class RigidBody final : public Held<MovingConstraint> {
public:
  struct Settings {
    Region on;
    std::vector<std::string> free;
    VectorFormula displacement{Formula::constant(0), Formula::constant(0), Formula::constant(0)};
    Formula angle = Formula::constant(0);
    Vector about = Vector::UnitZ();
    double density = NAN;
    Vector gravity = Vector::Zero();

    void declare(Schema& schema) {
      schema.add("on", on, "The closed surface of one body.");
      schema
          .add("free", free,
               "The coordinates that the forces move. By default, all that have no formula.")
          .one_of({"x", "y", "z", "angle"})
          .optional();
      schema.add("displacement", displacement, "m", "Of the centroid, since the start.")
          .of({"t"})
          .optional();
      schema.add("angle", angle, "rad", "Anticlockwise, since the start.").of({"t"}).optional();
      schema.add("about", about, "The axis of `angle`, through the centroid.").optional();
      schema.add("density", density, "kg/m^3", "By default the fluid's.").positive().optional();
      schema.add("gravity", gravity, "m/s^2", "It acts on the mass beyond the fluid's.").optional();
    }
  };

  RigidBody(Settings settings, Setup& setup)
      : Held(settings.on, setup),
        s_(std::move(settings)),
        model_(setup.model()),
        kept_(setup.keep_numbers("motion", 6 * rows)),
        fluid_(setup, surface_of(setup, "on", s_.on)) {
    const Triangulation surface = surface_of(setup, "on", s_.on);
    if (!surface.encloses()) {
      setup.reject("on", "has a surface that is open. For that, use a moving_tether.");
    }
    if (setup.has("gravity") && !setup.has("density")) {
      setup.reject("gravity", "does nothing to a body of the fluid's own density. Give `density`.");
    }
    if (s_.about.isZero(0)) {
      setup.reject("about", "is zero, and so is no axis.");
    }
    s_.about.normalize();
    const auto [volume, centroid, spread] = surface.moments(model_.state.position);
    centroid_ = centroid;
    const double density = setup.has("density") ? s_.density : model_.fluid.density;
    excess_ = (density - model_.fluid.density) * volume;
    implicit_mass_ = std::max(excess_, 0.05 * model_.fluid.density * volume);
    inertia_ = density * volume * (spread.trace() * Matrix::Identity() - spread);
    choose_free(setup);
    row(last_speeds) = row(solved_speeds) = given_speeds(0);
  }

  [[nodiscard]] Vector first_pivot() const override { return centroid_; }
  [[nodiscard]] Eigen::Map<Speeds> speeds() const override { return row(solved_speeds); }

  [[nodiscard]] Vector velocity_of(int point, const Speeds& speeds) const override {
    const Vector arm =
        rotation_of(row(moved).tail<3>()) * Vector(model_.points.start(point) - centroid_);
    return speeds.head<3>() + speeds.tail<3>().cross(arm);
  }

  [[nodiscard]] Motion motion(const Stride& stride) const override {
    const auto [length, lag] = stride;
    const double end = model_.state.time + length;
    const Speeds last = row(last_speeds);
    const Speeds rates = row(accelerations);
    const Speeds pose = moved_by(length * last, end);
    const Matrix turn = rotation_of(pose.tail<3>()).matrix();
    const Matrix inertia = turn * inertia_ * turn.transpose();
    Impedance mass = implicit_mass_ * Impedance::Identity();
    mass.bottomRightCorner<3, 3>() = inertia;
    Speeds push;
    push << excess_ * s_.gravity + (implicit_mass_ - excess_) * rates.head<3>(),
        row(inner).tail<3>() - last.tail<3>().cross(inertia * last.tail<3>());
    push += mass * (last + (length - lag) * rates) / lag;
    return {centroid_ + pose.head<3>(), turn, given_speeds(end), free_, mass / lag, push};
  }

  void evolve(double length) override {
    State& state = model_.state;
    const Speeds speeds = free_.cwiseProduct(speeds_of_points()) + given_speeds(state.time);
    row(moved) = moved_by(length / 2 * (speeds + row(last_speeds)), state.time);
    row(accelerations) = (speeds - row(last_speeds)) / length;
    row(last_speeds) = row(solved_speeds) = speeds;
    const Matrix turn = rotation_of(row(moved).tail<3>()).matrix();
    const Vector pivot = centroid_ + row(moved).head<3>();
    for (const int k : held()) {
      state.position.col(k) = pivot + turn * (model_.points.start(k) - centroid_);
    }
    if (!free_.tail<3>().isZero(0)) {
      const Vector momentum = fluid_.angular_momentum();
      row(inner).tail<3>() = state.time > 1.5 * length
                                 ? Vector((momentum - row(inner).head<3>()) / length)
                                 : Vector::Zero();
      row(inner).head<3>() = momentum;
    }
  }

private:
  /// `moved` has the displacement and the rotation vector. `inner` has the angular momentum of the
  /// fluid inside, and its rate.
  enum Row : std::uint8_t { moved, last_speeds, solved_speeds, accelerations, inner, rows };

  [[nodiscard]] Eigen::Map<Speeds> row(Row which) const {
    return Eigen::Map<Speeds>(&kept_[std::size_t{6} * which]);
  }

  [[nodiscard]] static Eigen::AngleAxisd rotation_of(const Vector& vector) {
    return {vector.norm(), vector.isZero(0) ? Vector::UnitX() : vector.normalized()};
  }

  [[nodiscard]] Speeds given(double time) const {
    Speeds all;
    all << s_.displacement[0](time), s_.displacement[1](time), s_.displacement[2](time),
        s_.angle(time) * s_.about;
    return all;
  }

  /// By a difference of second order that looks back, since a table may end with the run.
  [[nodiscard]] Speeds given_speeds(double time) const {
    const double nudge = time > 0 ? -1e-6 * time : 1e-9;
    return (4 * given(time + nudge) - 3 * given(time) - given(time + 2 * nudge)) / (2 * nudge);
  }

  /// The pose at a time, after the free coordinates have changed by so much.
  [[nodiscard]] Speeds moved_by(const Speeds& change, double time) const {
    const Eigen::AngleAxisd both(rotation_of(change.tail<3>()) * rotation_of(row(moved).tail<3>()));
    Speeds pose;
    pose << row(moved).head<3>() + change.head<3>(), both.angle() * both.axis();
    return free_.cwiseProduct(pose) + given(time);
  }

  /// A stepper may have added several solves' velocities, so the points have the last word.
  [[nodiscard]] Speeds speeds_of_points() const {
    const Matrix turn = rotation_of(row(moved).tail<3>()).matrix();
    const Vectors& velocities = model_.state.point_velocity;
    Vector middle = Vector::Zero();
    Vector mean = Vector::Zero();
    const auto count = static_cast<double>(held().size());
    for (const int k : held()) {
      middle += turn * (model_.points.start(k) - centroid_) / count;
      mean += velocities.col(k) / count;
    }
    Matrix inertia = Matrix::Zero();
    Vector moment = Vector::Zero();
    for (const int k : held()) {
      const Vector arm = turn * (model_.points.start(k) - centroid_) - middle;
      inertia += arm.squaredNorm() * Matrix::Identity() - arm * arm.transpose();
      moment += arm.cross(Vector(velocities.col(k)) - mean);
    }
    const Vector spin = inertia.inverse() * moment;
    Speeds speeds;
    speeds << mean - spin.cross(middle), spin;
    return speeds;
  }

  /// A mirror leaves a body free to move within it, and to turn about its normal.
  void choose_free(const Setup& setup) {
    const Grid& grid = model_.grid;
    for (int n = 0; n < 6; ++n) {
      const int axis = n % 3;
      const char* key = n < 3 ? "displacement" : "angle";
      const char* name = n < 3 ? axis_name(axis) : "angle";
      const bool possible =
          n < 3 ? !grid.mirrors(axis) : grid.copies() == (grid.mirrors(axis) ? 2 : 1);
      const bool free = setup.has("free") ? std::ranges::count(s_.free, name) > 0 : !setup.has(key);
      const bool moves =
          n < 3 ? s_.displacement[axis].uses("t") : s_.angle.uses("t") && s_.about[axis] != 0;
      if (!(std::abs(given(0)[n]) <= (n < 3 ? 1e-9 * grid.x.spacing : 1e-9))) {
        setup.reject(key, "must be 0 at the start. Lay the structure out where it begins.");
      }
      if (free && moves) {
        setup.reject("free", std::string("has ") + name + ", which `" + key + "` gives.");
      }
      if (!possible && (moves || (n < 3 && s_.gravity[axis] != 0))) {
        setup.reject(moves ? key : "gravity",
                     "would take the body out of its mirror. " + grid.symmetry_advice());
      }
      free_[n] = free && possible ? 1 : 0;
    }
  }

  Settings s_;
  Model& model_;
  std::vector<double>& kept_;
  InnerFluid fluid_;
  Speeds free_ = Speeds::Zero();
  Vector centroid_;
  double excess_ = 0;         ///< kg: its mass, less that of the fluid inside.
  double implicit_mass_ = 0;  ///< kg
  Matrix inertia_;            ///< kg m^2, at the start.
};

}  // namespace chyle
