#pragma once

#include <chyle/cycles.hpp>
#include <chyle/sections.hpp>
#include <utility>

namespace chyle {

class FlowMeters final : public Diagnostic {
public:
  struct Settings {
    Sites across;
    Sites uncounted;
    bool each_step = false;
    std::string unit = "µL/hr";
    CycleSettings cycle;

    void declare(Schema& schema) {
      schema.add("across", across, "m", "The two ends of each meter, such as vessel.meters.");
      schema.add("uncounted", uncounted, "m", "More meters, which do not count towards the mean.")
          .optional();
      schema
          .add("each_step", each_step,
               "Sums the flow at every step, for pulses that fall between samples.")
          .optional();
      schema.add("unit", unit, "Of the flows.").one_of(flow_units()).optional();
      cycle.declare(schema);
    }
  };

  FlowMeters(const Settings& settings, Setup& setup)
      : unit_(settings.unit),
        meters_(setup, "across", settings.across),
        others_(setup, "uncounted", settings.uncounted),
        state_(setup.state()),
        each_step_(settings.each_step),
        flows_(setup.keep_numbers("flows", meters() + 2)),
        volumes_(setup.keep_numbers("volumes", meters() + 2)),
        measured_(setup.keep_numbers("measured", 1)[0]),
        cycles_(setup, settings.cycle.length(), meters() + 2) {
    Output& output = setup.output();
    auto names = add_numbered_columns(output, "meter", meters_.size(), unit_);
    add_numbered_columns(output, "uncounted", others_.size(), unit_);
    output.columns.push_back({"mean", unit_});
    output.plots.push_back({"Flow at the meters", "Flow", {names.front(), names.back(), "mean"}});
    if (names.size() == 1) {
      output.plots.back().y = names;
    }
  }

  void evolve(double /*length*/) override {
    if (each_step_) {
      measure();
    }
  }

  void sample(Sample& sample) override {
    measure();
    std::copy_n(flows_.begin(), meters(), sample.row.begin());
    sample.row.back() = flows_[meters()] + flows_[meters() + 1];
    cycles_.add(volumes_);
  }

  void conclude(Results& results) const override {
    if (cycles_.period() == 0) {
      if (state_.time > 0) {
        const double volume = volumes_[meters()] + volumes_[meters() + 1];
        results.add("mean_flow", volume / state_.time, unit_, "Mean flow rate since the start")
            .headline = true;
      }
      return;
    }
    const auto mean = [&](int cycle, int quantity) {
      return cycles_.of(Cycles::change, cycle, quantity) / cycles_.period();
    };
    const auto forward = [&](int cycle) { return mean(cycle, meters()); };
    const auto backward = [&](int cycle) { return mean(cycle, meters() + 1); };
    cycles_.report(
        results, {.name = "cmfr", .unit = unit_, .label = "Cycle-mean flow rate", .headline = true},
        [&](int cycle) { return forward(cycle) + backward(cycle); });
    cycles_.report(results, {"forward", unit_, "Cycle-mean forward flow"}, forward);
    cycles_.report(results, {"backward", unit_, "Cycle-mean backward flow"}, backward);
    cycles_.report(results, {"meters", unit_, "Mean flow at each meter"}, meters(), mean);
  }

private:
  [[nodiscard]] int meters() const { return meters_.size() + others_.size(); }

  /// Brings the flows up to date, and the volumes by the trapezoidal rule.
  void measure() {
    const double elapsed = state_.time - std::exchange(measured_, state_.time);
    const auto record = [&](int quantity, double flow) {
      volumes_[quantity] += elapsed * (std::exchange(flows_[quantity], flow) + flow) / 2;
    };
    double forward = 0;
    double backward = 0;
    for (int m = 0; m < meters(); ++m) {
      record(m, m < meters_.size() ? meters_.flow(m) : others_.flow(m - meters_.size()));
      if (m < meters_.size()) {
        (flows_[m] > 0 ? forward : backward) += flows_[m] / meters_.size();
      }
    }
    record(meters(), forward);
    record(meters() + 1, backward);
  }

  std::string unit_;
  Sections meters_;
  Sections others_;
  const State& state_;
  bool each_step_;
  std::vector<double>& flows_;  ///< At each meter, and then the mean's forward and backward parts.
  std::vector<double>& volumes_;  ///< Their integrals.
  double& measured_;              ///< s
  Cycles cycles_;
};

}  // namespace chyle
