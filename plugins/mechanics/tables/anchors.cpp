// Points that are tied by springs of no length: to fixed targets, or to masses.
#include <chyle/sensors.hpp>
#include <chyle/table_formats.hpp>

#include "active_rows.hpp"
#include "table_settings.hpp"
#include "types.hpp"
#include "weighted.hpp"

namespace tables {
namespace {

class TargetTable : public chyle::ForceLaw {
public:
  struct Settings : LawSettings {
    chyle::VectorFormula target;
    ActiveRows active;

    void declare(chyle::Schema& schema) {
      LawSettings::declare(schema, "i, stiffness and, if need be, damping");
      schema
          .add("target", target, "m",
               "Where the target that started at (x, y) is. By default, there.")
          .optional();
      active.declare(schema);
    }
  };

  TargetTable(const Settings& settings, chyle::Setup& setup)
      : points_(setup.points()), first_active_(settings.active.first()) {
    std::vector<chyle::Activation::Element> starts;
    const chyle::Table table = settings.read(setup, chyle::formats::targets());
    targets_.reserve(table.size());
    for (int row = 0; row < table.size(); ++row) {
      const int point = table.index(row, 0);
      targets_.push_back({point, settings.scale * table(row, 1), settings.scale * table(row, 2),
                          points_.start(point)});
      starts.push_back({point, points_.start(point)});
    }
    moves_ = {setup,
              "target",
              chyle::displacement_of(settings.target),
              settings.active.timing,
              settings.on,
              settings.active.among(starts, setup, "target")};
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    activate(now.time);
    for (const auto& [k, stiffness, damping, place] : targets_) {
      forces.col(k) += stiffness * (place - now.position.col(k)) - damping * now.velocity.col(k);
    }
  }

  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    activate(now.time);
    double sum = 0;
    for (const Target& target : targets_) {
      sum += target.stiffness / 2 * (target.place - now.position.col(target.point)).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const chyle::Configuration& /*now*/,
                     std::vector<chyle::Stiffness>& matrix) const override {
    for (const Target& target : targets_) {
      matrix.push_back(
          {target.point, target.point, target.stiffness * Eigen::Matrix2d::Identity()});
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  struct Target {
    int point;
    double stiffness;
    double damping;
    Vector place;
  };

  void activate(double time) const {
    moves_.at(time, [&](std::size_t n, const Vector& move) {
      Target& target = targets_[first_active_ + n];
      target.place = points_.start(target.point) + move;
    });
  }

  const chyle::Points& points_;
  mutable std::vector<Target> targets_;
  std::size_t first_active_;
  chyle::VectorActivation moves_;
};

/// The penalty method: each point X is tied to a mass at Y, which the fluid does not touch, and
/// which accelerates by g - k (Y - X) / M.
class MassTable : public chyle::ForceLaw {
public:
  struct Settings : DialectSettings {
    Vector gravity = Vector::Zero();

    void declare(chyle::Schema& schema) {
      DialectSettings::declare(schema, "i, stiffness, mass");
      schema.add("gravity", gravity, "m/s^2", "Acts on the masses alone.").optional();
    }
  };

  MassTable(const Settings& settings, chyle::Setup& setup)
      : MassTable(settings.read(setup, settings.format == "ibamr" ? chyle::formats::ibamr_masses()
                                                                  : chyle::formats::masses()),
                  settings, setup) {}

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    for (int n = 0; n < position_.cols(); ++n) {
      forces.col(ties_[n].point) += ties_[n].stiffness * stretch(now, n);
    }
  }

  /// That of the ties, without the masses' own.
  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    double sum = 0;
    for (int n = 0; n < position_.cols(); ++n) {
      sum += ties_[n].stiffness / 2 * stretch(now, n).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const chyle::Configuration& /*now*/,
                     std::vector<chyle::Stiffness>& matrix) const override {
    for (const Tie& tie : ties_) {
      matrix.push_back({tie.point, tie.point, tie.stiffness * Eigen::Matrix2d::Identity()});
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

  /// Ten steps for a swing of the quickest mass. An implicit stepper's error does not see them.
  [[nodiscard]] double step_limit() const override {
    double fastest = 0;
    for (const Tie& tie : ties_) {
      fastest = std::max(fastest, tie.per_mass);
    }
    return 0.6 / std::sqrt(fastest);
  }

  /// Verlet's scheme: drift to the middle of the step, kick there, and drift on. The point is
  /// taken where the midpoint stepper has it, X + u(X) dt / 2, so that the mass feels just the
  /// opposite of what the fluid does. Any other estimate adds about k dt^2 / 4 to the mass.
  void evolve(double length) override {
    for (int n = 0; n < position_.cols(); ++n) {
      const int k = ties_[n].point;
      points_.col(n) = state_.position.col(k);
      const Vector middle =
          points_.col(n) + length * (flow_.col(n) / 2 - state_.point_velocity.col(k));
      position_.col(n) += length / 2 * velocity_.col(n);
      velocity_.col(n) += length * (gravity_ - ties_[n].per_mass * (position_.col(n) - middle));
      position_.col(n) += length / 2 * velocity_.col(n);
    }
    flow_ = sensors_.velocities(points_, static_cast<int>(ties_.size()));
  }

private:
  MassTable(const chyle::Table& table, const Settings& settings, chyle::Setup& setup)
      : state_(setup.state()),
        gravity_(settings.gravity),
        sensors_(setup, table.size()),
        points_(chyle::Vectors::Zero(2, table.size())),
        position_(setup.keep("position", points_)),
        velocity_(setup.keep("velocity", points_)),
        flow_(setup.keep("flow", points_)) {
    const bool ibamr = settings.format == "ibamr";
    for (int row = 0; row < table.size(); ++row) {
      const double stiffness = table(row, ibamr ? 2 : 1);
      ties_.push_back(
          {table.index(row, 0), settings.scale * stiffness, stiffness / table(row, ibamr ? 1 : 2)});
      position_.col(row) = setup.points().start(table.index(row, 0));
    }
  }

  /// Y - X. Within a step, the mass drifts on from where the state has it.
  [[nodiscard]] Vector stretch(const chyle::Configuration& now, int n) const {
    return position_.col(n) + (now.time - state_.time) * velocity_.col(n) -
           now.position.col(ties_[n].point);
  }

  struct Tie {
    int point;
    double stiffness;  ///< N/m
    double per_mass;   ///< k / M, 1/s^2
  };

  const chyle::State& state_;
  Vector gravity_;
  chyle::Sensors sensors_;
  chyle::Vectors points_;     ///< X, gathered for the sensors.
  chyle::Vectors& position_;  ///< Y
  chyle::Vectors& velocity_;  ///< dY/dt
  chyle::Vectors& flow_;      ///< u(X) at the start of the step.
  std::vector<Tie> ties_;
};

}  // namespace

void add_anchors(chyle::Registry& registry) {
  registry
      .add<Weighted<TargetTable>>("target_table",
                                  "Holds points from a table near where they started.")
      .instead = "Use tether.";
  registry.add<Weighted<MassTable>>("mass_table", "Gives mass and weight to points from a table.")
      .instead = "Use mass.";
}

}  // namespace tables
