#pragma once

#include <chyle/vector_formula.hpp>

#include "held.hpp"
#include "inner_spin.hpp"

namespace chyle {

/// The fluid fills the body too, and moves with it. So the body adds only its mass beyond that
/// fluid's. A heavier body's is implicit. A lighter body's is negative, and lags by a step, which
/// is stable because it is less than the fluid's. In turning, the body's whole inertia is implicit,
/// and what the fluid inside has taken is given back a step later (after Kempe and Fröhlich, 2012).
class RigidBody final : public Held<MovingConstraint> {
public:
  using Triple = Eigen::Vector3d;

  struct Settings {
    Region on;
    std::vector<std::string> free;
    VectorFormula displacement{Formula::constant(0), Formula::constant(0)};
    Formula angle = Formula::constant(0);
    Vector pivot = Vector::Constant(NAN);
    double density = NAN;
    Vector gravity = Vector::Zero();
    Vector stiffness = Vector::Zero();
    Vector damping = Vector::Zero();
    double torsion_stiffness = 0;
    double torsion_damping = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "The curves or the solid of one body.");
      schema
          .add("free", free,
               "The coordinates that the forces move. By default, all that have no formula.")
          .one_of({"x", "y", "angle"})
          .optional();
      schema.add("displacement", displacement, "m", "Of the pivot, since the start.")
          .of({"t"})
          .optional();
      schema.add("angle", angle, "rad", "Anticlockwise, since the start.").of({"t"}).optional();
      schema
          .add("pivot", pivot, "m", "Where it turns, and springs hold it. By default its centroid.")
          .optional();
      schema.add("density", density, "kg/m^3", "By default the fluid's.").positive().optional();
      schema.add("gravity", gravity, "m/s^2", "It acts on the mass beyond the fluid's.").optional();
      schema.add("stiffness", stiffness, "N/m", "Of springs along x and y, to where it started.")
          .at_least(0)
          .optional();
      schema.add("damping", damping, "N s/m", "Likewise.").at_least(0).optional();
      schema.add("torsion_stiffness", torsion_stiffness, "N m", "Torque for each radian.")
          .at_least(0)
          .optional();
      schema.add("torsion_damping", torsion_damping, "N m s", "Likewise.").at_least(0).optional();
    }
  };

  RigidBody(Settings settings, Setup& setup)
      : Held(settings.on, setup),
        s_(std::move(settings)),
        model_(setup.model()),
        kept_(setup.keep_numbers("motion", 3 * rows)) {
    const Body body(model_.points, model_.grid, s_.on);
    const Body::Moments moments = body.moments(model_.state.position);
    s_.pivot = s_.pivot.allFinite() ? s_.pivot : moments.centroid;
    offset_ = moments.centroid - s_.pivot;
    choose_free(setup);
    require_sense(setup, body);
    const double density = setup.has("density") ? s_.density : model_.fluid.density;
    excess_ = (density - model_.fluid.density) * moments.volume;
    inertia_ = density * moments.volume * moments.spread.trace();
    if (body.filled() && free_[2] == 1) {
      inner_.emplace(body, s_.on, setup);
      inner_inertia_ = inertia_ * model_.fluid.density / density;
    }
    row(last_speeds) = row(solved_speeds) = given_speeds(0);
  }

  [[nodiscard]] Vector first_pivot() const override { return s_.pivot; }
  [[nodiscard]] Triple pose() const override { return posed(row(moved)); }
  [[nodiscard]] Eigen::Map<Triple> speeds() const override { return row(solved_speeds); }

  [[nodiscard]] Motion motion(const Stride& stride) const override {
    const auto [length, lag, share] = stride;
    const double end = model_.state.time + length;
    const Triple last = row(last_speeds);
    const Triple rates = row(accelerations);
    const Triple ahead = free_.cwiseProduct(row(moved) + length * last) + given(end);

    // The centroid's velocity is `carry` times the speeds.
    const Vector offset = rotation_by(row(moved)[2] + share * length * last[2]) * offset_;
    Eigen::Matrix<double, 2, 3> carry;
    carry << Eigen::Matrix2d::Identity(), left_of(offset);
    Eigen::Matrix3d mass = std::max(excess_, 0.0) * carry.transpose() * carry;
    mass(2, 2) += inertia_;
    Triple push = carry.transpose() * (excess_ * (s_.gravity + last[2] * last[2] * offset) -
                                       std::min(excess_, 0.0) * carry * rates);
    push[2] += inner_inertia_ * row(inner)[1];

    const Triple springs(s_.stiffness.x(), s_.stiffness.y(), s_.torsion_stiffness);
    const Triple dampers(s_.damping.x(), s_.damping.y(), s_.torsion_damping);
    push += mass * (last + (length - lag) * rates) / lag -
            springs.cwiseProduct(row(moved) + share * length / 2 * last) -
            (1 - share) * dampers.cwiseProduct(last);
    Eigen::Matrix3d impedance = mass / lag;
    impedance.diagonal() += share * (length / 2 * springs + dampers);
    return {posed(ahead), free_.cwiseProduct(last) + given_speeds(end), free_, impedance, push};
  }

  void evolve(double length) override {
    State& state = model_.state;
    const Triple speeds = free_.cwiseProduct(speeds_of_points()) + given_speeds(state.time);
    row(moved) = free_.cwiseProduct(row(moved) + length / 2 * (speeds + row(last_speeds))) +
                 given(state.time);
    row(accelerations) = (speeds - row(last_speeds)) / length;
    row(last_speeds) = row(solved_speeds) = speeds;
    const Eigen::Matrix2d turn = rotation_by(row(moved)[2]);
    const Vector pivot = pose().head<2>();
    for (const int k : held()) {
      state.position.col(k) = pivot + turn * (model_.points.start(k) - s_.pivot);
    }
    if (inner_) {
      const double spin = inner_->measure(pivot + turn * offset_, turn);
      row(inner) = Triple(spin, row(inner)[2] * (spin - row(inner)[0]) / length, 1);
    }
  }

private:
  /// `inner` has the spin of the fluid inside, its rate, and whether it is known yet.
  enum Row : std::uint8_t { moved, last_speeds, solved_speeds, accelerations, inner, rows };

  [[nodiscard]] Eigen::Map<Triple> row(Row which) const {
    return Eigen::Map<Triple>(&kept_[std::size_t{3} * which]);
  }

  [[nodiscard]] Triple posed(const Triple& change) const {
    return change + Triple(s_.pivot.x(), s_.pivot.y(), 0);
  }

  [[nodiscard]] Triple given(double time) const {
    return {s_.displacement[0](time), s_.displacement[1](time), s_.angle(time)};
  }

  /// By a difference of second order that looks back, since a table may end with the run.
  [[nodiscard]] Triple given_speeds(double time) const {
    const double nudge = time > 0 ? -1e-6 * time : 1e-9;
    return (4 * given(time + nudge) - 3 * given(time) - given(time + 2 * nudge)) / (2 * nudge);
  }

  /// A stepper may have added several solves' velocities, so the points have the last word.
  [[nodiscard]] Triple speeds_of_points() const {
    const Eigen::Matrix2d turn = rotation_by(row(moved)[2]);
    const auto lever = [&](int k) { return left_of(turn * (model_.points.start(k) - s_.pivot)); };
    const auto velocity = [&](int k) { return Vector(model_.state.point_velocity.col(k)); };
    const int first = held().front();
    const int far = std::ranges::max(held(), {}, [&](int k) {
      return (model_.points.start(k) - model_.points.start(first)).squaredNorm();
    });
    const Vector span = lever(far) - lever(first);
    const double spin = free_[2] == 1 || s_.angle.uses("t")
                            ? span.dot(velocity(far) - velocity(first)) / span.squaredNorm()
                            : 0;
    const Vector pivot = velocity(first) - spin * lever(first);
    return {pivot.x(), pivot.y(), spin};
  }

  void choose_free(const Setup& setup) {
    const std::array<const char*, 3> names{"x", "y", "angle"};
    const std::array formulas{s_.displacement[0], s_.displacement[1], s_.angle};
    for (int n = 0; n < 3; ++n) {
      const char* key = n == 2 ? "angle" : "displacement";
      const bool possible = n == 0 || !model_.grid.mirrored;
      const bool free = setup.has("free") ? std::ranges::count(s_.free, names[n]) > 0
                                          : possible && !setup.has(key);
      const bool moves = formulas[n].uses("t");
      if (!(std::abs(formulas[n](0)) <= (n == 2 ? 1e-9 : 1e-9 * model_.grid.x.spacing))) {
        setup.reject(key, "must be 0 at the start. Lay the structure out where it begins.");
      }
      if (free && moves) {
        setup.reject("free", std::string("has ") + names[n] + ", which `" + key + "` gives.");
      }
      if (!possible && (free || moves)) {
        setup.reject(free ? "free" : key,
                     "would take the body off the midline, along which alone "
                     "it can move. " +
                         model_.grid.symmetry_advice());
      }
      free_[n] = free ? 1 : 0;
    }
  }

  void require_sense(const Setup& setup, const Body& body) const {
    if (s_.on.curves.empty()) {
      setup.reject("on", "has no curve.");
    }
    if (setup.has("density") && !body.filled()) {
      setup.reject("density",
                   "needs a closed curve or a solid. For a plate, add a force of type "
                   "mass on the same curve.");
    }
    if (setup.has("gravity") && !setup.has("density")) {
      setup.reject("gravity", "does nothing to a body of the fluid's own density. Give `density`.");
    }
    if (model_.grid.mirrored && s_.gravity.y() != 0) {
      setup.reject("gravity", "is not along the midline. " + model_.grid.symmetry_advice());
    }
  }

  Settings s_;
  Model& model_;
  std::vector<double>& kept_;
  Triple free_ = Triple::Zero();
  Vector offset_;             ///< m: from the pivot to the centroid, at the start.
  double excess_ = 0;         ///< kg: its mass, less that of the fluid inside.
  double inertia_ = 0;        ///< kg m^2, about the centroid.
  double inner_inertia_ = 0;  ///< The same, of the fluid inside.
  std::optional<InnerSpin> inner_;
};

}  // namespace chyle
