#include <chyle/cycles.hpp>
#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>
#include <numbers>
#include <utility>

namespace {

/// Particles that move with the fluid and do not disturb it.
class Tracers final : public chyle::Diagnostic {
public:
  struct Settings {
    chyle::Places at;
    double release = 0;
    double length = 0;
    std::string unit = "m";
    chyle::CycleSettings cycle;

    void declare(chyle::Schema& schema) {
      schema.add("at", at, "m", "Where they start.");
      schema.add("release", release, "s", "When they start.").at_least(0).optional();
      schema.add("length", length, "m", "The scale for the Reynolds and Womersley numbers.")
          .positive()
          .optional();
      schema.add("unit", unit, "Of the lengths that it writes.")
          .one_of({"m", "cm", "mm", "um"})
          .optional();
      cycle.declare(schema);
    }
  };

  Tracers(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)),
        model_(setup.model()),
        count_(static_cast<int>(settings_.at.size())),
        start_(2, count_),
        position_(setup.keep("position", chyle::Vectors(chyle::Vectors::Constant(2, count_, NAN)))),
        velocity_(setup.keep("velocity", chyle::Vectors(chyle::Vectors::Zero(2, count_)))),
        peaks_(setup.keep_numbers("peak_speeds_squared", count_)),
        fastest_(setup.keep_numbers("peak_speeds", count_)),
        values_(3UL * count_),
        sensors_(setup, count_),
        cycles_(setup, settings_.cycle.length(), 3 * count_) {
    for (int k = 0; k < count_; ++k) {
      start_.col(k) = settings_.at[k];
      if (!setup.grid().contains(settings_.at[k])) {
        setup.reject("at", "has a place outside the domain.");
      }
    }
    if (count_ == 0) {
      setup.reject("at", "needs at least one place.");
    }
    if (settings_.release == 0) {
      position_ = start_;
      velocity_ = sensors_.velocities(position_, count_);
    }
    chyle::Output& output = setup.output();
    output.plots = {{"Tracers", "Displacement along x",
                     add_numbered_columns(output, "dx", count_, settings_.unit)}};
    add_numbered_columns(output, "dy", count_, settings_.unit);
    setup.model().swarms.push_back({setup.name(), &position_});
  }

  /// Second order, with one interpolation: the velocity at an Euler guess stands for the new one.
  void evolve(double length) override {
    const double since = model_.state.time - settings_.release;
    if (since <= 0) {
      return;
    }
    if (std::isnan(position_(0, 0))) {
      position_ = start_;
      velocity_ = sensors_.velocities(position_, count_);
      length = since;
    }
    position_ += length * velocity_;
    const chyle::Vectors& next = sensors_.velocities(position_, count_);
    position_ += length / 2 * (next - velocity_);
    velocity_ = next;
    for (int k = 0; k < count_; ++k) {
      peaks_[k] = std::max(peaks_[k], velocity_.col(k).squaredNorm());
    }
  }

  void sample(chyle::Sample& sample) override {
    for (int k = 0; k < count_; ++k) {
      sample.row[k] = values_[k] = displacement(k).x();
      sample.row[count_ + k] = values_[count_ + k] = displacement(k).y();
      values_[2 * count_ + k] = std::sqrt(std::exchange(peaks_[k], 0));
      fastest_[k] = std::max(fastest_[k], values_[2 * count_ + k]);
    }
    cycles_.add(values_);
  }

  void conclude(chyle::Results& results) const override {
    const std::string speed = settings_.unit + "/s";
    const auto mean_speed = [&](int cycle, int k) {
      return std::hypot(cycles_.of(chyle::Cycles::change, cycle, k),
                        cycles_.of(chyle::Cycles::change, cycle, count_ + k)) /
             cycles_.period();
    };
    std::vector<double> distances(count_);
    std::vector<double> best(count_);
    for (int k = 0; k < count_; ++k) {
      distances[k] = displacement(k).norm();
      for (int cycle = 0; cycle < cycles_.count(); ++cycle) {
        best[k] = std::max(best[k], mean_speed(cycle, k));
      }
    }
    results.add("displacement", distances, settings_.unit, "Distance from the start");
    results.add("largest_peak_speed", fastest_, speed, "Each tracer's peak speed");
    cycles_.report(results, {"mean_speed", speed, "Cycle-mean speed"}, count_, mean_speed);
    cycles_.report(results, {"peak_speed", speed, "Peak speed"}, count_, [&](int cycle, int k) {
      return cycles_.of(chyle::Cycles::highest, cycle, 2 * count_ + k);
    });
    if (cycles_.count() > 0) {
      results.add("largest_mean_speed", best, speed, "Each tracer's largest cycle-mean speed");
    }
    if (settings_.length == 0) {
      return;
    }
    const double per_speed = settings_.length * model_.fluid.density / model_.fluid.viscosity;
    results.add("peak_reynolds", per_speed * std::ranges::max(fastest_), "",
                "Reynolds number of the peak speed");
    if (cycles_.count() > 0) {
      results.add("mean_reynolds", per_speed * std::ranges::max(best), "",
                  "Reynolds number of the largest cycle-mean speed");
      results.add("womersley",
                  std::sqrt(per_speed * settings_.length * 2 * std::numbers::pi / cycles_.period()),
                  "", "Womersley number");
    }
  }

private:
  [[nodiscard]] chyle::Vector displacement(int k) const {
    return std::isnan(position_(0, k)) ? chyle::Vector::Zero()
                                       : chyle::Vector(position_.col(k) - start_.col(k));
  }

  Settings settings_;
  const chyle::Model& model_;
  int count_;
  chyle::Vectors start_;
  chyle::Vectors& position_;
  chyle::Vectors& velocity_;
  std::vector<double>& peaks_;    ///< Since the last sample.
  std::vector<double>& fastest_;  ///< Since the release.
  std::vector<double> values_;    ///< Each dx, each dy, and each peak speed.
  chyle::Sensors sensors_;
  chyle::Cycles cycles_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.add<Tracers>("tracers", "Particles that follow the flow: displacements and speeds.");
}
