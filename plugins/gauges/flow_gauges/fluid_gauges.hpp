#pragma once

#include <chyle/gauge.hpp>
#include <chyle/plugin.hpp>
#include <chyle/scalar.hpp>

#include "pressure_level.hpp"

namespace chyle {

[[nodiscard]] inline std::string velocity_name(int axis) { return std::array{"u", "v", "w"}[axis]; }

/// Reads the velocity through the coupling's kernel, as a point of a structure would.
class Probes final : public Gauge {
public:
  struct Settings {
    Places at;

    void declare(Schema& schema) {
      schema.add("at", at, "m", "Where they are. Their columns are numbered from 1.");
    }
  };

  Probes(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_of(settings.at.size(), setup.model())),
        name_(setup.name()),
        count_(static_cast<int>(settings.at.size())),
        places_(dimensions, count_),
        sensors_(setup, count_),
        taps_(setup, count_) {
    follow_steps(setup, Pressure::read);
    if (count_ == 0) {
      setup.reject("at", "needs a place, but is an empty list.");
    }
    auto& plots = setup.output().plots;
    for (const std::string& name : place_variables(false)) {
      plots.push_back({"Velocity along " + name + " at the probes", "Velocity"});
    }
    plots.push_back({"Pressure at the probes", "Pressure"});
    for (int column = 0; column < each * count_; ++column) {
      plots[column % each].y.push_back(setup.output().columns[column].name);
    }
    for (int column = each * count_; const Scalar* scalar : model_.scalars) {
      plots.push_back({scalar->name() + " at the probes", scalar->name()});
      for (int k = 0; k < count_; ++k) {
        plots.back().y.push_back(setup.output().columns[column++].name);
      }
    }
    for (int k = 0; k < count_; ++k) {
      if (!setup.grid().contains(settings.at[k])) {
        setup.reject("at", "puts probe " + std::to_string(k + 1) + " outside the domain.");
      }
      places_.col(k) = settings.at[k];
    }
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    std::optional<Warning> doubt;
    std::vector<std::string> sealed;
    for (int k = 0; k < count_; ++k) {
      if (const std::optional<int> seal = seal_round(model_, places_.col(k))) {
        sealed.push_back(quantities()[each * k + dimensions].name);
        doubt = doubt_of_seal(model_, *seal, places_.col(k), results_from(name_, results, sealed));
      }
    }
    if (doubt) {
      results.warn(*doubt);
    }
  }

private:
  static constexpr int each = dimensions + 1;  ///< Columns of the flow, for a probe.

  static std::vector<Quantity> quantities_of(std::size_t count, const Model& model) {
    std::vector<Quantity> all;
    for (std::size_t k = 1; k <= count; ++k) {
      const std::string number = std::to_string(k);
      const bool few = count <= 2;
      for (const int axis : axes) {
        all.push_back({velocity_name(axis) + "_" + number, "m/s",
                       fmt::format("Velocity along {} at probe {}", axis_name(axis), k), few});
      }
      all.push_back({"p_" + number, "Pa", "Pressure at probe " + number, few});
    }
    for (const Scalar* scalar : model.scalars) {
      // A scalar's name must not take the columns of the flow.
      const std::string& name = scalar->name();
      const bool taken = name == "p" || std::ranges::count(axes, name, velocity_name) > 0;
      const std::string stem = taken ? "scalar_" + name : name;
      for (std::size_t k = 1; k <= count; ++k) {
        all.push_back({stem + "_" + std::to_string(k), scalar->unit(),
                       name + " at probe " + std::to_string(k), count <= 2});
      }
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    const Vectors& velocities = sensors_.velocities(places_, count_);
    for (int k = 0; k < count_; ++k) {
      Vector::Map(&values[each * k]) = velocities.col(k);
      values[each * k + dimensions] =
          taps_.read(k, places_.col(k)).value_or(value_at(model_.state.pressure, places_.col(k)));
    }
    for (int column = each * count_; const Scalar* scalar : model_.scalars) {
      for (int k = 0; k < count_; ++k) {
        values[column++] = scalar->at(places_.col(k));
      }
    }
  }

  std::string name_;
  int count_;
  Vectors places_;
  mutable Sensors sensors_;
  PressureTaps taps_;
};

class MeanVelocity final : public Gauge {
public:
  using Settings = NoSettings;

  MeanVelocity(Settings /*none*/, Setup& setup) : Gauge(setup, components()) {
    follow_steps(setup);
    setup.output().plots = {{"Mean velocity", "Velocity", names_of(axes, velocity_name)}};
  }

private:
  static std::vector<Quantity> components() {
    std::vector<Quantity> all;
    all.reserve(dimensions);
    for (const int axis : axes) {
      all.push_back({velocity_name(axis), "m/s",
                     fmt::format("Mean velocity along {}", axis_name(axis)), axis == 0});
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    const Grid& grid = model_.grid;
    // A cell's value is its two faces' mean. Round a periodic axis, one face gives the same sum.
    const Vector periods = grid.periods();
    Vector sum = Vector::Zero();
    in_precision(grid.precision, [&]<class Real>(Real) {
      std::array<View<const Real>, dimensions> u{};
      for (const int axis : axes) {
        u[axis] = std::as_const(model_.state.velocity[axis]).template view<Real>();
      }
      for_each_cell(grid, [&](const Index& at) {
        for (const int axis : axes) {
          const double next = u[axis][shifted(at, axis, periods[axis] > 0 ? 0 : 1)];
          sum[axis] += grid.weight_at(Location::centre, at) / 2 * (u[axis][at] + next);
        }
      });
    });
    sum /= static_cast<double>(grid.cells()) * grid.mean_weight();
    for (const int axis : axes) {
      values[axis] = grid.mirrors(axis) ? 0 : sum[axis];
    }
  }
};

class VelocityError final : public Gauge {
public:
  struct Settings {
    VectorFormula exact;
    Formula pressure;

    void declare(Schema& schema) {
      schema.add("exact", exact, "m/s", "The known velocity.");
      schema
          .add("pressure", pressure, "Pa",
               "The known pressure. Its level counts only with a pressure edge.")
          .optional();
    }
  };

  VelocityError(Settings settings, Setup& setup)
      : Gauge(setup, quantities_of(settings)), known_(std::move(settings)) {
    setup.output().plots = {{"Error in the velocity", "Error", {"rms", "largest"}}};
    if (known_.pressure.evaluate) {
      setup.output().plots.push_back({"Error in the pressure", "Error", {"pressure_rms"}});
    }
  }

private:
  /// Over the whole box, with each cell's weight over their mean.
  struct Errors {
    double sum = 0;
    double squares = 0;
    double largest = 0;
  };

  static std::vector<Quantity> quantities_of(const Settings& settings) {
    std::vector<Quantity> all{{"rms", "m/s", "Root mean square error", true},
                              {"largest", "m/s", "Largest error"}};
    if (settings.pressure.evaluate) {
      all.push_back({"pressure_rms", "Pa", "Root mean square error of the pressure", true});
    }
    return all;
  }

  void add_errors(const Field& field, const Formula& exact, double level, Errors& errors) const {
    const Grid& grid = model_.grid;
    IndexBlock whole = all_cells(grid);
    for (const int axis : axes) {
      whole.end[axis] *= grid.mirrors(axis) ? 2 : 1;
    }
    whole.for_each([&](const Index& index) {
      const Vector at = grid.place(field.location(), index);
      const double error =
          field.in_whole_box(index) - level - evaluate_at(exact, at, model_.state.time);
      const double share = grid.weight_at(at) / grid.mean_weight();
      errors.sum += share * error;
      errors.squares += share * error * error;
      errors.largest = std::max(errors.largest, std::abs(error));
    });
  }

  void measure(std::span<double> values) const override {
    const State& state = model_.state;
    const auto cells = static_cast<double>(model_.grid.cells() * model_.grid.copies());
    Errors flow;
    for (const int axis : axes) {
      add_errors(state.velocity[axis], known_.exact[axis], 0, flow);
    }
    values[0] = std::sqrt(flow.squares / cells);
    values[1] = std::isnan(flow.squares) ? NAN : flow.largest;
    if (known_.pressure.evaluate && state.time > 0) {  // the first step finds the pressure
      Errors level;
      Errors pressure;
      if (!model_.grid.has(Edge::pressure)) {
        add_errors(state.pressure, known_.pressure, 0, level);
      }
      add_errors(state.pressure, known_.pressure, level.sum / cells, pressure);
      values[2] = std::sqrt(pressure.squares / cells);
    }
  }

  Settings known_;
};

/// A law without an energy, such as a muscle, adds nothing.
class Energy final : public Gauge {
public:
  using Settings = NoSettings;

  Energy(Settings /*none*/, Setup& setup)
      : Gauge(setup, {{"kinetic", "J", "Kinetic energy"},
                      {"elastic", "J", "Elastic energy"},
                      {"total", "J", "Total energy", true}}),
        laws_(setup.model().all(Kind::force)) {
    follow_steps(setup);
    setup.output().plots = {{"Energy", "Energy", {"kinetic", "elastic", "total"}}};
  }

private:
  void measure(std::span<double> values) const override {
    double squares = 0;
    for (const int axis : axes) {
      squares += integrate(model_.state.velocity[axis], model_.state.velocity[axis]);
    }
    values[0] = model_.fluid.density * model_.grid.depth * squares / 2;
    values[1] = 0;
    for (const Member* law : laws_) {
      values[1] += law->as<ForceLaw>().energy(now()).value_or(0);
    }
    values[2] = values[0] + values[1];
  }

  std::vector<Member*> laws_;
};

}  // namespace chyle
