#pragma once

#include <chyle/gauge.hpp>
#include <chyle/scalar.hpp>
#include <numbers>

namespace chyle {

struct ScalarChoice {
  const Scalar* scalar = nullptr;

  void declare(Schema& schema) { schema.add("scalar", scalar, "Which one it reads."); }
};

class ScalarTotal final : public Gauge {
public:
  using Settings = ScalarChoice;

  ScalarTotal(const Settings& settings, Setup& setup) : ScalarTotal(*settings.scalar, setup) {}

private:
  ScalarTotal(const Scalar& scalar, Setup& setup)
      : Gauge(setup,
              {{"total", product_of(scalar.unit(), "m^3"), "Total of " + scalar.name(), true},
               {"mean", scalar.unit(), "Mean " + scalar.name()},
               {"smallest", scalar.unit(), "Smallest " + scalar.name()},
               {"largest", scalar.unit(), "Largest " + scalar.name(), true}}),
        scalar_(scalar) {
    follow_steps(setup);
    setup.output().plots = {
        {"Total of " + scalar.name(), "Total", {"total"}},
        {"Range of " + scalar.name(), scalar.name(), {"smallest", "mean", "largest"}}};
  }

  void measure(std::span<double> values) const override {
    const Grid& grid = model_.grid;
    values[0] = scalar_.total();
    values[1] = values[0] / (grid.size().prod() * grid.depth * grid.mean_weight());
    values[2] = INFINITY;
    values[3] = -INFINITY;
    for_each_cell(grid, [&](const Index& at) {
      values[2] = std::min(values[2], scalar_.values()[at]);
      values[3] = std::max(values[3], scalar_.values()[at]);
    });
  }

  const Scalar& scalar_;
};

/// Along a periodic axis, places count from the side across from the scalar's own middle.
class ScalarSpread final : public Gauge {
public:
  using Settings = ScalarChoice;

  ScalarSpread(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"centre", "m", "Centre along x"},
                      {"deviation", "m", "Standard deviation along x"},
                      {"dispersion", "m^2/s", "Dispersion along x", true}}),
        scalar_(*settings.scalar),
        history_(setup.keep("history", std::vector<double>(4, NAN))) {
    setup.output().plots = {
        {"Place and width of " + scalar_.name(), "Length", {"centre", "deviation"}},
        {"Dispersion of " + scalar_.name(), "Dispersion", {"dispersion"}}};
  }

  void sample(Sample& sample) override {
    note_variance();
    Gauge::sample(sample);
  }

  /// The dispersion is a rate over the last moment, which must be short beside the run's changes.
  void evolve(double /*length*/) override {
    if (!(history_[time] >= 0.999 * model_.state.time)) {
      note_variance();
    }
  }

private:
  enum Kept : std::uint8_t { earlier_time, earlier_variance, time, variance };
  struct Spread {
    double centre;
    double variance;
  };

  void note_variance() {
    if (history_[time] != model_.state.time) {
      history_ = {history_[time], history_[variance], model_.state.time, moments().variance};
    }
  }

  [[nodiscard]] Spread moments() const {
    const Grid& grid = model_.grid;
    Eigen::ArrayXd& amounts = amounts_.setZero();
    for_each_cell(grid, [&](const Index& at) {
      amounts[at[0]] += grid.weight_at(Location::centre, at) * scalar_.values()[at];
    });
    amounts /= amounts.sum();
    const double length = grid.x.length();
    Eigen::ArrayXd& x = places_;
    x = Eigen::ArrayXd::LinSpaced(grid.x.cells, 0.5, grid.x.cells - 0.5) * grid.x.spacing;
    if (grid.x.periodic()) {
      const double turn = 2 * std::numbers::pi / length;
      const double angle =
          std::atan2((amounts * (turn * x).sin()).sum(), (amounts * (turn * x).cos()).sum());
      const double middle = angle / turn + (angle < 0 ? length : 0);
      x -= length * ((x - middle) / length).round();
    }
    const double centre = (amounts * x).sum();
    return {grid.x.origin + centre, (amounts * (x - centre).square()).sum()};
  }

  void measure(std::span<double> values) const override {
    const Spread found = moments();
    values[0] = found.centre;
    values[1] = std::sqrt(found.variance);
    values[2] = (history_[variance] - history_[earlier_variance]) /
                (history_[time] - history_[earlier_time]) / 2;
  }

  const Scalar& scalar_;
  std::vector<double>& history_;  ///< By Kept: the last two readings.
  mutable Eigen::ArrayXd amounts_ = Eigen::ArrayXd::Zero(model_.grid.x.cells);  ///< By column,
  mutable Eigen::ArrayXd places_ = amounts_;                                    ///< and their x.
};

class ScalarError final : public Gauge {
public:
  struct Settings : ScalarChoice {
    Deferred exact;

    void declare(Schema& schema) {
      ScalarChoice::declare(schema);
      schema.add("exact", exact, "the scalar's unit", "The known values.");
    }
  };

  ScalarError(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"rms", settings.scalar->unit(), "Root mean square error", true},
                      {"largest", settings.scalar->unit(), "Largest error"}}),
        scalar_(*settings.scalar),
        exact_(settings.exact.formula(scalar_.unit())) {
    setup.output().plots = {{"Error in " + scalar_.name(), "Error", {"rms", "largest"}}};
  }

private:
  void measure(std::span<double> values) const override {
    const Grid& grid = model_.grid;
    double squares = 0;
    double largest = 0;
    for_each_cell(grid, [&](const Index& at) {
      const double error = scalar_.values()[at] -
                           evaluate_at(exact_, grid.place(Location::centre, at), model_.state.time);
      squares += grid.weight_at(Location::centre, at) / grid.mean_weight() * error * error;
      largest = std::max(largest, std::abs(error));
    });
    values[0] = std::sqrt(squares / static_cast<double>(grid.cells()));
    values[1] = std::isnan(squares) ? NAN : largest;
  }

  const Scalar& scalar_;
  Formula exact_;
};

}  // namespace chyle
