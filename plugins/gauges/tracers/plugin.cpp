#include <fmt/format.h>

#include <chyle/cycles.hpp>
#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>
#include <numbers>
#include <utility>

namespace {

using chyle::dimensions;

/// Particles that move with the fluid and do not disturb it. One that a port drains, or that passes
/// an open edge, has left: it stays where it was, and has no speed in later cycles.
class Tracers final : public chyle::Diagnostic {
public:
  struct Settings {
    chyle::Places at;
    double release = 0;
    double length = 0;
    double diameter = 0;
    std::string unit = "m";
    chyle::BeatSettings cycle;

    void declare(chyle::Schema& schema) {
      schema.add("at", at, "m", "Where they start.");
      schema.add("release", release, "s", "When they start.").at_least(0).optional();
      schema.add("length", length, "m", "The scale for the Reynolds and Womersley numbers.")
          .positive()
          .optional();
      schema
          .add(
              "diameter", diameter, "m",
              "Of a vessel, for the usual ones: Reynolds's by this, and Womersley's by the radius.")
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
        start_(dimensions, count_),
        position_(setup.keep("position",
                             chyle::Vectors(chyle::Vectors::Constant(dimensions, count_, NAN)))),
        velocity_(setup.keep("velocity", chyle::Vectors(chyle::Vectors::Zero(dimensions, count_)))),
        peaks_(setup.keep_numbers("peak_speeds_squared", count_)),
        fastest_(setup.keep_numbers("peak_speeds", count_)),
        left_at_(setup.keep("left_at", std::vector<double>(count_, INFINITY))),
        shown_(dimensions, count_),
        values_((dimensions + 1UL) * count_),
        sensors_(setup, count_),
        cycles_(setup, settings_.cycle, (dimensions + 1) * count_) {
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
    for (int axis = 1; axis < dimensions; ++axis) {
      add_numbered_columns(output, std::string("d") + chyle::axis_name(axis), count_,
                           settings_.unit);
    }
    shown_ = position_;
    setup.model().swarms.push_back({setup.name(), &shown_});
    for (const chyle::Port& port : model_.ports) {
      double& peak = mouth_peaks_.emplace_back();
      for_each_cell(model_.grid,
                    [&](const chyle::Index& at) { peak = std::max(peak, port.footprint[at]); });
    }
  }

  /// Second order, with one interpolation: the velocity at an Euler guess stands for the new one.
  void evolve(double length) override {
    const double since = model_.state.time - settings_.release;
    if (since <= 0) {
      shown_ = position_;
      return;
    }
    if (std::isnan(position_(0, 0))) {
      position_ = start_;
      velocity_ = sensors_.velocities(position_, count_);
      length = since;
    }
    position_ += length * velocity_;
    const chyle::Vectors& next = sensors_.velocities(position_, count_);
    for (int k = 0; k < count_; ++k) {
      if (std::isinf(left_at_[k])) {
        position_.col(k) += length / 2 * (next.col(k) - velocity_.col(k));
        velocity_.col(k) = next.col(k);
        peaks_[k] = std::max(peaks_[k], velocity_.col(k).squaredNorm());
        if (has_left(position_.col(k))) {
          left_at_[k] = model_.state.time;
          velocity_.col(k).setZero();
        }
      }
      shown_.col(k) =
          std::isinf(left_at_[k]) ? chyle::Vector(position_.col(k)) : chyle::Vector::Constant(NAN);
    }
  }

  void sample(chyle::Sample& sample) override {
    for (int k = 0; k < count_; ++k) {
      for (const int axis : chyle::axes) {
        sample.row[axis * count_ + k] = values_[axis * count_ + k] = displacement(k)[axis];
      }
      values_[dimensions * count_ + k] = std::sqrt(std::exchange(peaks_[k], 0));
      fastest_[k] = std::max(fastest_[k], values_[dimensions * count_ + k]);
    }
    cycles_.add(values_);
  }

  void conclude(chyle::Results& results) const override {
    const std::string speed = settings_.unit + "/s";
    const auto mean_speed = [&](int cycle, int k) {
      const auto way = [&](auto... axis) {
        return std::hypot(cycles_.of(chyle::Cycles::change, cycle, axis * count_ + k)...);
      };
      return std::apply(way, chyle::axes) / cycles_.length(cycle);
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
    const auto if_present = [&](int cycle, int k, double value) {
      return left_at_[k] < cycles_.start(cycle + 1) ? NAN : value;
    };
    const auto gone =
        std::ranges::count_if(left_at_, [](double time) { return std::isfinite(time); });
    const std::string why = gone == 0
                                ? ""
                                : "none for a tracer that has left, as " + std::to_string(gone) +
                                      " of " + std::to_string(count_) + " have";
    cycles_.report(
        results, {.name = "mean_speed", .unit = speed, .label = "Cycle-mean speed", .text = why},
        count_, [&](int cycle, int k) { return if_present(cycle, k, mean_speed(cycle, k)); });
    cycles_.report(
        results, {.name = "peak_speed", .unit = speed, .label = "Peak speed", .text = why}, count_,
        [&](int cycle, int k) {
          return if_present(cycle, k,
                            cycles_.of(chyle::Cycles::highest, cycle, dimensions * count_ + k));
        });
    std::vector<double> left_at = left_at_;
    std::ranges::replace(left_at, INFINITY, NAN);
    results.add("left_at", left_at, "s", "When each tracer left");
    if (cycles_.count() > 0) {
      results.add("largest_mean_speed", best, speed, "Each tracer's largest cycle-mean speed");
    }
    const auto add_numbers = [&](double width, double depth, const std::array<std::string, 2>& by) {
      const double per_area = model_.fluid.density / model_.fluid.viscosity;
      const auto name = [&](const char* stem, int n) {
        return by[n].empty() ? stem : fmt::format("{}_by_{}", stem, by[n]);
      };
      const auto label = [&](const char* stem, int n) {
        return by[n].empty() ? stem : fmt::format("{}, by the {}", stem, by[n]);
      };
      results.add(name("peak_reynolds", 0), width * per_area * std::ranges::max(fastest_), "",
                  label("Reynolds number of the peak speed", 0));
      if (cycles_.count() > 0) {
        results.add(name("mean_reynolds", 0), width * per_area * std::ranges::max(best), "",
                    label("Reynolds number of the largest cycle-mean speed", 0));
        results.add(name("womersley", 1),
                    depth * std::sqrt(per_area * 2 * std::numbers::pi /
                                      cycles_.length(cycles_.count() - 1)),
                    "", label("Womersley number", 1));
      }
    };
    if (settings_.length > 0) {
      add_numbers(settings_.length, settings_.length, {});
    }
    if (settings_.diameter > 0) {
      add_numbers(settings_.diameter, settings_.diameter / 2, {"diameter", "radius"});
    }
  }

private:
  /// Whether a place is outside the box, or in the core of a port that is draining.
  [[nodiscard]] bool has_left(const chyle::Vector& at) const {
    const chyle::Grid& grid = model_.grid;
    if (!grid.contains(at, 0.5)) {
      return true;
    }
    chyle::Index cell{};
    for (const int direction : chyle::axes) {
      const chyle::Axis& axis = grid.axis(direction);
      double index = std::floor((grid.folded(at)[direction] - axis.origin) / axis.spacing);
      index -= axis.periodic() ? axis.cells * std::floor(index / axis.cells) : 0;
      // A step that blows up throws tracers so far that rounding spoils the wrap.
      cell[direction] = static_cast<int>(std::fmin(std::fmax(index, 0), axis.cells - 1));
    }
    for (std::size_t port = 0; port < mouth_peaks_.size(); ++port) {
      if (model_.state.flows[port] < 0 &&
          model_.ports[port].footprint[cell] > mouth_peaks_[port] / 4) {
        return true;
      }
    }
    return false;
  }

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
  std::vector<double>& peaks_;       ///< Since the last sample.
  std::vector<double>& fastest_;     ///< Since the release.
  std::vector<double>& left_at_;     ///< s; infinite until it leaves.
  chyle::Vectors shown_;             ///< For pictures, without those that have left.
  std::vector<double> mouth_peaks_;  ///< 1/m^2: the largest of each port's footprint.
  std::vector<double> values_;       ///< Each dx, each dy and so on, and each peak speed.
  chyle::Sensors sensors_;
  chyle::Cycles cycles_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Measuring the flow";
  registry.add<Tracers>("tracers", "Particles that follow the flow: displacements and speeds.");
}
