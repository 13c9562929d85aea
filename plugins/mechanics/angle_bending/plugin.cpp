#include <chyle/activation.hpp>
#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>

#include "turning.hpp"

namespace {

using chyle::Angle;

/// Each corner has the energy k (a - a0)^2 / (2 ds), where a is the angle by which the curve turns
/// there. Turning the whole curve costs nothing. In 3D that holds for a curve that is straight at
/// rest; a bent one may turn only about the axis of its bend.
class AngleBending final : public chyle::ForceLaw {
public:
  struct Settings {
    chyle::Region on;
    double stiffness = 0;
    double rest_fraction = 1;
    chyle::Formula active_curvature = chyle::Formula::constant(0);
    chyle::BendAxis bend;
    chyle::Activation::Timing timing;

    void declare(chyle::Schema& schema) {
      schema.add("on", on, "The curves that bend.");
      schema.add("stiffness", stiffness, "N m^2", "The flexural rigidity.").at_least(0);
      schema
          .add("rest_fraction", rest_fraction,
               "The curvature at rest, over the first shape's. With 0, it is straight.")
          .optional();
      schema
          .add("active_curvature", active_curvature, "1/m",
               "Adds to the curvature at rest, at the point that started at that place. Above 0, "
               "the "
               "curve turns left as it runs.")
          .optional();
      bend.declare(schema);
      timing.declare(schema);
    }
  };

  AngleBending(const Settings& settings, chyle::Setup& setup) : axis_(settings.bend.unit(setup)) {
    const chyle::Vectors& start = setup.state().position;
    std::vector<chyle::Activation::Element> corners;
    for (const chyle::Corner& corner : settings.on.corners()) {
      if (corner.in.span(start).isZero(0) || corner.out.span(start).isZero(0)) {
        setup.reject("on", "has two neighbours at one place, between which there is no angle.");
      }
      Hinge& hinge = hinges_.emplace_back(Hinge{corner, settings.stiffness / corner.in.spacing});
      hinge.rest = hinge.passive = settings.rest_fraction * hinge.excess(start);
      corners.push_back({corner.in.to, start.col(corner.in.to)});
    }
    if (hinges_.empty()) {
      setup.reject("on", "has no curve of three points or more.");
    }
    require_driven(setup, {"active_curvature"});
    active_ = {setup,  "active_curvature", settings.active_curvature,
               0,      settings.timing,    settings.on,
               corners};
    if (is_mirrored(setup.grid()) && !active_.idle()) {
      require_mirrored(setup, settings.on, settings.active_curvature, axis_);
    }
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    activate(now.time);
    for (const Hinge& hinge : hinges_) {
      const Angle moment = hinge.stiffness * hinge.excess(now.position);
      for (const auto& [k, slope] : hinge.gradient(now.position)) {
        forces.col(k) -= slope * moment;
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    activate(now.time);
    double sum = 0;
    for (const Hinge& hinge : hinges_) {
      sum += 0.5 * hinge.stiffness * hinge.excess(now.position).squaredNorm();
    }
    return sum;
  }

  /// The Gauss-Newton part, which is exact at rest and never negative.
  bool add_stiffness(const chyle::Configuration& now,
                     std::vector<chyle::Stiffness>& matrix) const override {
    for (const Hinge& hinge : hinges_) {
      const auto gradient = hinge.gradient(now.position);
      for (const auto& [on, a] : gradient) {
        for (const auto& [by, b] : gradient) {
          matrix.push_back({on, by, hinge.stiffness * a * b.transpose()});
        }
      }
    }
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return !active_.idle(); }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(
      const chyle::Schedule& schedule) const override {
    return active_.driven_by(schedule);
  }

private:
  struct Hinge : chyle::Corner {
    double stiffness;               ///< N m
    Angle rest = Angle::Zero();     ///< rad
    Angle passive = Angle::Zero();  ///< The same, before any activity.

    /// a - a0
    [[nodiscard]] Angle excess(const chyle::Vectors& position) const {
      return chyle::turn_beyond(in.span(position), out.span(position), rest);
    }

    /// The angle's derivative by the position of each of the three points, 1/m.
    [[nodiscard]] std::array<std::pair<int, chyle::AngleSlope>, 3> gradient(
        const chyle::Vectors& position) const {
      const auto [first, last] = chyle::turn_slopes(in.span(position), out.span(position));
      return {{{in.from, first}, {in.to, -first - last}, {out.to, last}}};
    }
  };

  void activate(double time) const {
    const std::vector<double>& curvatures = active_.at(time);
    for (std::size_t n = 0; n < curvatures.size(); ++n) {
      hinges_[n].rest = hinges_[n].passive + hinges_[n].in.spacing * curvatures[n] * axis_;
    }
  }

  Angle axis_;
  mutable std::vector<Hinge> hinges_;
  chyle::Activation active_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Bending";
  registry
      .add<AngleBending>("angle_bending",
                         "Resists a change in a curve's angles, however the curve is turned.")
      .preferred = "for any curve that turns far";
}
