#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>
#include <numbers>

namespace {

using chyle::Index;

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
    for (const int axis : chyle::axes) {
      if (grid_.mirrors(axis) &&
          std::abs(grid_.in_cells(settings_.at - grid_.middle())[axis]) > 1e-6) {
        setup.reject("at", "is off the midline. " + grid_.symmetry_advice());
      }
    }
    if (settings_.width > 0 && settings_.width < 1.999 * grid_.spacings().maxCoeff()) {
      setup.reject("width", "must be at least two cells.");
    }
  }

  [[nodiscard]] std::optional<chyle::Port> port() const override {
    chyle::Port port{mouth(settings_.at), mouth(grid_.corner()), 1 / settings_.resistance,
                     settings_.node};
    if (grid_.has(chyle::Edge::pressure)) {
      port.datum.clear();
    } else if (!grid_.y.periodic() && !grid_.mirrors(1)) {
      // The bottom and the top take the volume back alike, as they do in a mirrored box.
      const chyle::Field top = mouth(mirror_image(grid_, grid_.corner(), 1));
      for_each_cell(grid_,
                    [&](const Index& at) { port.datum.set(at, (port.datum[at] + top[at]) / 2); });
    }
    for (int j = 0; j < grid_.y.cells; ++j) {
      const chyle::IndexBlock level = all_cells(grid_).with(1, {j, j + 1});
      double sum = 0;
      level.for_each([&](const Index& at) { sum += port.datum[at]; });
      const double mean = sum / static_cast<double>(level.count());
      level.for_each([&](const Index& at) {
        port.datum.set(at, mean);
        port.footprint.add(at, -mean);
      });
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
  /// or 4 mu / width^3 in round geometry and in 3D.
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
    for_each_cell(grid_, [&](const Index& cell) {
      const chyle::Vector offset = grid_.place(chyle::Location::centre, cell) - at;
      double value = 1;
      for (const int axis : chyle::axes) {
        value *= bump(offset[axis], grid_.axis(axis));
      }
      shape.set(cell, value);
      integral += value * grid_.weight_at(chyle::Location::centre, cell) * grid_.cell_size() *
                  grid_.copies();
    });
    for_each_cell(grid_, [&](const Index& cell) { shape.set(cell, shape[cell] / integral); });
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
  registry.add<Reservoir>("reservoir", "Fluid from a held pressure, through a resistance.").memory =
      [](const chyle::Grid& grid) {
        return chyle::dimensions > 2 ? 40.0 * static_cast<double>(grid.cells()) : 0;
      };
}
