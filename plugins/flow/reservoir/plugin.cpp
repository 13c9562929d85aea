#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace {

/// A pipette from a reservoir: Q = (P(t) - p) / R. What it adds leaves along the bottom edge, so
/// that the box keeps its volume, and p is measured against that strip. Where the box has a
/// pressure edge, the volume leaves there, and p is on that edge's scale.
class Reservoir final : public chyle::Source {
public:
  struct Settings {
    chyle::Vector at = chyle::Vector::Zero();
    chyle::Formula pressure = chyle::Formula::constant(0);
    std::string node;
    double resistance = 0;
    double ramp = 0;
    double width = 0;
    double slew = INFINITY;
    double initial_pressure = 0;

    void declare(chyle::Schema& schema) {
      schema.add("at", at, "m", "The pipette's mouth.");
      schema.add("pressure", pressure, "Pa", "In the reservoir. Give this or `node`.")
          .of({"t"})
          .optional();
      schema.add("node", node, "Of a network, which then is the reservoir.").optional();
      schema.add("resistance", resistance, "Pa s/m^3", "Of the pipette.").positive();
      schema.add("ramp", ramp, "s", "The pressure is multiplied by tanh(t / ramp).")
          .positive()
          .optional();
      schema
          .add("width", width, "m",
               "Of the mouth. By default four cells, so that it resists more on a finer grid.")
          .positive()
          .optional();
      schema
          .add("slew", slew, "Pa/s",
               "The fastest that its pressure changes, so that a step is no blow.")
          .positive()
          .optional();
      schema
          .add("initial_pressure", initial_pressure, "Pa",
               "From which it slews at the start. By default, its first pressure.")
          .optional();
    }
  };

  Reservoir(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)),
        grid_(setup.grid()),
        state_(setup.state()),
        key_(setup.key()) {
    if (!setup.has("pressure") && !setup.has("node")) {
      setup.reject("pressure",
                   "is missing (Pa). Give that in the reservoir, or the `node` of a network.");
    }
    for (const char* setting : {"pressure", "ramp"}) {
      if (setup.has(setting) && setup.has("node")) {
        setup.reject(setting,
                     "cannot be given with `node`, since the network sets the pressure. Drop it, "
                     "by setting it to false.");
      }
    }
    if (setup.has("initial_pressure") && !setup.has("slew")) {
      setup.reject("initial_pressure", "needs the `slew` at which it leaves that.");
    }
    if (setup.has("slew") && !setup.has("node")) {
      slewed_ =
          setup
              .keep("slewed", std::vector{setup.has("initial_pressure") ? settings_.initial_pressure
                                                                        : asked(0),
                                          0.0, 0.0})
              .data();
    }
    if (!grid_.contains(settings_.at)) {
      setup.reject("at", "is outside the domain.");
    }
    if (grid_.mirrored && std::abs(settings_.at.y() - grid_.midline()) > 1e-6 * grid_.y.spacing) {
      setup.reject("at", "is off the midline. " + grid_.symmetry_advice());
    }
    if (settings_.width > 0 &&
        settings_.width < 1.999 * std::max(grid_.x.spacing, grid_.y.spacing)) {
      setup.reject("width", "must be at least two cells.");
    }
  }

  [[nodiscard]] std::optional<chyle::Port> port() const override {
    chyle::Port port{mouth(settings_.at), mouth({grid_.x.origin, grid_.y.origin}),
                     1 / settings_.resistance, settings_.node};
    if (grid_.has(chyle::Edge::pressure)) {
      port.datum.clear();
    } else if (!grid_.y.periodic() && !grid_.mirrored) {
      // The bottom and the top take the volume back alike, as they do in a mirrored box.
      const chyle::Field top = mouth({grid_.x.origin, grid_.y.origin + grid_.y.length()});
      for_each_cell(
          grid_, [&](int i, int j) { port.datum.set(i, j, (port.datum(i, j) + top(i, j)) / 2); });
    }
    for (int j = 0; j < grid_.y.cells; ++j) {
      double sum = 0;
      for (int i = 0; i < grid_.x.cells; ++i) {
        sum += port.datum(i, j);
      }
      for (int i = 0; i < grid_.x.cells; ++i) {
        port.datum.set(i, j, sum / grid_.x.cells);
        port.footprint.add(i, j, -sum / grid_.x.cells);
      }
    }
    port.datum.fill_ghosts();
    port.footprint.fill_ghosts();
    return port;
  }

  [[nodiscard]] double supply(double time) const override {
    return reached(time, time - state_.time) / settings_.resistance;
  }

  void evolve(double length) override {
    if (slewed_ == nullptr) {
      return;
    }
    slewed_[last_pressure] = reached(state_.time, length);
    // The way from the initial pressure is no part of the protocol.
    const bool behind = slewed_[last_pressure] != asked(state_.time);
    slewed_[time_behind] += behind && slewed_[has_caught_up] > 0 ? length : 0;
    slewed_[has_caught_up] = behind ? slewed_[has_caught_up] : 1;
  }

  void add_doubts(std::vector<chyle::Warning>& doubts) const override {
    if (slewed_ != nullptr && (slewed_[time_behind] > 0.2 * state_.time ||
                               (slewed_[has_caught_up] == 0 && state_.time > 0))) {
      doubts.push_back({"slow_reservoir", "",
                        key_ + " was behind its pressure for much of the run, since its `slew` "
                               "limits how fast that changes.",
                        "Raise " + key_ + ".slew, or run for longer."});
    }
  }

private:
  enum Slewed : std::uint8_t { last_pressure, time_behind, has_caught_up };

  [[nodiscard]] double asked(double time) const {
    return (settings_.ramp > 0 ? std::tanh(time / settings_.ramp) : 1) * settings_.pressure(time);
  }

  /// Pa, at a time that is `since` after the last step.
  [[nodiscard]] double reached(double time, double since) const {
    const double reach = settings_.slew * std::abs(since);
    return slewed_ == nullptr ? asked(time)
                              : std::clamp(asked(time), slewed_[last_pressure] - reach,
                                           slewed_[last_pressure] + reach);
  }

  /// A cosine bump of integral 1. Viscosity adds about 2 mu / (width^2 depth) to the resistance,
  /// or 4 mu / width^3 in round geometry.
  [[nodiscard]] chyle::Field mouth(const chyle::Vector& at) const {
    if (settings_.width == 0) {
      return delta_at(grid_, at);
    }
    const auto bump = [&](double distance, const chyle::Axis& axis) {
      const double r = (distance - chyle::laps_in(distance, axis.period())) / settings_.width;
      return std::abs(r) < 0.5 ? 1 + std::cos(2 * std::numbers::pi * r) : 0;
    };
    chyle::Field shape(grid_.with(chyle::Precision::full), chyle::Location::centre);
    double integral = 0;
    for_each_cell(grid_, [&](int i, int j) {
      const chyle::Vector offset = grid_.position(chyle::Location::centre, i, j) - at;
      shape.set(i, j, bump(offset.x(), grid_.x) * bump(offset.y(), grid_.y));
      integral += shape(i, j) * grid_.weight(chyle::Location::centre, j) * grid_.cell_area() *
                  grid_.copies();
    });
    for_each_cell(grid_, [&](int i, int j) { shape.set(i, j, shape(i, j) / integral); });
    return shape;
  }

  Settings settings_;
  chyle::Grid grid_;
  const chyle::State& state_;
  std::string key_;
  double* slewed_ = nullptr;  ///< In the State; null with no slew.
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Driving the flow";
  registry.add<Reservoir>("reservoir", "Fluid from a held pressure, through a resistance.");
}
