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
    BeatSettings cycle;

    void declare(Schema& schema) {
      schema.add("across", across, "m", "The two ends of each meter, such as vessel.meters.");
      schema.add("uncounted", uncounted, "m", "More meters, which do not count towards the mean.")
          .optional();
      schema
          .add("each_step", each_step,
               "Sums the flow at every step, even where a cycle has thousands of them.")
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
        flows_(setup.keep_numbers("flows", meters() + 2)),
        volumes_(setup.keep_numbers("volumes", meters() + 2)),
        measured_(setup.keep_numbers("measured", 1)[0]),
        cycles_(setup, settings.cycle, meters() + 2) {
    // Reading the kernel's velocity costs a good share of an explicit step.
    bool costly = !settings.each_step;
    for (int m = 0; m < meters_.size(); ++m) {
      costly = costly && meters_.joins_points(m);
    }
    pause_ = costly ? cycles_.period() / readings_in_cycle : 0;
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
    if (measured_ == 0) {
      read();  // the first flow may have a divergence, so the first step's last stands for it
      std::ranges::copy(read_, flows_.begin());
    } else if (state_.time - measured_ < pause_) {
      return;
    }
    measure();
    cycles_.add_step(volumes_);
  }

  void sample(Sample& sample) override {
    if (measured_ < state_.time || measured_ == 0) {
      measure();
    }
    std::copy_n(flows_.begin(), meters(), sample.row.begin());
    sample.row.back() = flows_[meters()] + flows_[meters() + 1];
    cycles_.add(volumes_);
  }

  void conclude(Results& results) const override {
    results.add("passed", std::span(volumes_).first(meters()), volume_unit(unit_),
                "Volume that has passed each meter");
    // A vessel that never beats has no cycle to wait for.
    if (cycles_.period() == 0 && cycles_.count() == 0 && state_.time > 0) {
      const double volume = volumes_[meters()] + volumes_[meters() + 1];
      results.add("mean_flow", volume / state_.time, unit_, "Mean flow rate since the start")
          .headline = true;
    }
    const auto mean = [&](int cycle, int quantity) {
      return cycles_.of(Cycles::change, cycle, quantity) / cycles_.length(cycle);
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
  static constexpr double readings_in_cycle = 2000;

  [[nodiscard]] int meters() const { return meters_.size() + others_.size(); }

  void read() {
    read_[meters()] = read_[meters() + 1] = 0;
    for (int m = 0; m < meters(); ++m) {
      read_[m] = m < meters_.size() ? meters_.flow(m) : others_.flow(m - meters_.size());
      if (m < meters_.size()) {
        read_[meters() + (read_[m] > 0 ? 0 : 1)] += read_[m] / meters_.size();
      }
    }
  }

  /// Brings the flows up to date, and the volumes by the trapezoidal rule.
  void measure() {
    const double elapsed = state_.time - std::exchange(measured_, state_.time);
    read();
    for (std::size_t n = 0; n < read_.size(); ++n) {
      volumes_[n] += elapsed * (std::exchange(flows_[n], read_[n]) + read_[n]) / 2;
    }
  }

  std::string unit_;
  Sections meters_;
  Sections others_;
  const State& state_;
  double pause_ = 0;  ///< s: the least time between readings.
  std::vector<double> read_ = std::vector<double>(meters() + 2);
  std::vector<double>& flows_;  ///< At each meter, and then the mean's forward and backward parts.
  std::vector<double>& volumes_;  ///< Their integrals.
  double& measured_;              ///< s
  Cycles cycles_;
};

}  // namespace chyle
