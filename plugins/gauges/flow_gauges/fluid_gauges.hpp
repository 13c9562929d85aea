#pragma once

#include <chyle/gauge.hpp>
#include <chyle/plugin.hpp>
#include <chyle/scalar.hpp>

#include "pressure_level.hpp"
#include "pressure_tap.hpp"

namespace chyle {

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
        places_(2, count_),
        sensors_(setup, count_) {
    follow_steps(setup, Pressure::read);
    if (count_ == 0) {
      setup.reject("at", "needs a place, but is an empty list.");
    }
    auto& plots = setup.output().plots;
    plots = {{"Velocity along x at the probes", "Velocity"},
             {"Velocity along y at the probes", "Velocity"},
             {"Pressure at the probes", "Pressure"}};
    for (int column = 0; column < 3 * count_; ++column) {
      plots[column % 3].y.push_back(setup.output().columns[column].name);
    }
    for (int column = 3 * count_; const Scalar* scalar : model_.scalars) {
      plots.push_back({scalar->name() + " at the probes", scalar->name()});
      for (int k = 0; k < count_; ++k) {
        plots.back().y.push_back(setup.output().columns[column++].name);
      }
    }
    const WallProbe probe(setup);
    for (int k = 0; k < count_; ++k) {
      if (!setup.grid().contains(settings.at[k])) {
        setup.reject("at", "puts probe " + std::to_string(k + 1) + " outside the domain.");
      }
      places_.col(k) = settings.at[k];
      taps_.emplace_back(model_, probe);
    }
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    std::optional<Warning> doubt;
    std::vector<std::string> sealed;
    for (int k = 0; k < count_; ++k) {
      if (const Curve* seal = seal_round(model_, places_.col(k))) {
        sealed.push_back(quantities()[3 * k + 2].name);
        doubt = doubt_of_seal(model_, *seal, places_.col(k), results_from(name_, results, sealed));
      }
    }
    if (doubt) {
      results.warn(*doubt);
    }
  }

private:
  static std::vector<Quantity> quantities_of(std::size_t count, const Model& model) {
    std::vector<Quantity> all;
    for (std::size_t k = 1; k <= count; ++k) {
      const std::string number = std::to_string(k);
      const bool few = count <= 2;
      all.push_back({"u_" + number, "m/s", "Velocity along x at probe " + number, few});
      all.push_back({"v_" + number, "m/s", "Velocity along y at probe " + number, few});
      all.push_back({"p_" + number, "Pa", "Pressure at probe " + number, few});
    }
    for (const Scalar* scalar : model.scalars) {
      // A scalar's name must not take the columns of the flow.
      const std::string& name = scalar->name();
      const std::string stem = name == "u" || name == "v" || name == "p" ? "scalar_" + name : name;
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
      values[3 * k] = velocities(0, k);
      values[3 * k + 1] = velocities(1, k);
      values[3 * k + 2] =
          taps_[k].read(places_.col(k)).value_or(value_at(model_.state.pressure, places_.col(k)));
    }
    for (int column = 3 * count_; const Scalar* scalar : model_.scalars) {
      for (int k = 0; k < count_; ++k) {
        values[column++] = scalar->at(places_.col(k));
      }
    }
  }

  std::string name_;
  int count_;
  Vectors places_;
  mutable Sensors sensors_;
  std::vector<PressureTap> taps_;
};

class MeanVelocity final : public Gauge {
public:
  using Settings = NoSettings;

  MeanVelocity(Settings /*none*/, Setup& setup)
      : Gauge(setup, {{"u", "m/s", "Mean velocity along x", true},
                      {"v", "m/s", "Mean velocity along y"}}) {
    follow_steps(setup);
    setup.output().plots = {{"Mean velocity", "Velocity", {"u", "v"}}};
  }

private:
  void measure(std::span<double> values) const override {
    const VectorField& velocity = model_.state.velocity;
    Vector sum = Vector::Zero();
    // A cell's value is its two faces' mean. Round a periodic axis, one face gives the same sum.
    const int right = model_.grid.x.periodic() ? 0 : 1;
    const int up = model_.grid.y.periodic() ? 0 : 1;
    for_each_cell(model_.grid, [&](int i, int j) {
      sum += model_.grid.weight(Location::centre, j) / 2 *
             Vector(velocity.x(i, j) + velocity.x(i + right, j),
                    velocity.y(i, j) + velocity.y(i, j + up));
    });
    sum /= static_cast<double>(model_.grid.cells()) * model_.grid.mean_weight();
    values[0] = sum.x();
    values[1] = model_.grid.mirrored ? 0 : sum.y();
  }
};

class VelocityError final : public Gauge {
public:
  struct Settings {
    std::array<Formula, 2> exact;

    void declare(Schema& schema) { schema.add("exact", exact, "m/s", "The known velocity."); }
  };

  VelocityError(Settings settings, Setup& setup)
      : Gauge(setup, {{"rms", "m/s", "Root mean square error", true},
                      {"largest", "m/s", "Largest error"}}),
        exact_(std::move(settings.exact)) {
    setup.output().plots = {{"Error in the velocity", "Error", {"rms", "largest"}}};
  }

private:
  void measure(std::span<double> values) const override {
    const Grid& grid = model_.grid;
    const State& state = model_.state;
    double squares = 0;
    double largest = 0;
    for (const int part : {0, 1}) {
      const Field& field = part == 0 ? state.velocity.x : state.velocity.y;
      for (int i = 0; i < grid.x.cells; ++i) {
        for (int j = 0; j < grid.y.cells * grid.copies(); ++j) {
          const Vector at = grid.position(field.location(), i, j);
          const double error = field.unfolded(i, j) - exact_[part](at.x(), at.y(), state.time);
          squares += grid.weight(at.y()) / grid.mean_weight() * error * error;
          largest = std::max(largest, std::abs(error));
        }
      }
    }
    values[0] = std::sqrt(squares / static_cast<double>(grid.cells() * grid.copies()));
    values[1] = std::isnan(squares) ? NAN : largest;
  }

  std::array<Formula, 2> exact_;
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
    const auto& [u, v] = model_.state.velocity;
    values[0] = model_.fluid.density * model_.grid.depth * (integrate(u, u) + integrate(v, v)) / 2;
    values[1] = 0;
    for (const Member* law : laws_) {
      values[1] += law->as<ForceLaw>().energy(now()).value_or(0);
    }
    values[2] = values[0] + values[1];
  }

  std::vector<Member*> laws_;
};

}  // namespace chyle
