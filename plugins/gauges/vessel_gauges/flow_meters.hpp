#pragma once

#include <fmt/format.h>

#include <chyle/cycles.hpp>
#include <chyle/vessel_sections.hpp>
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
               "Sums the flow between points of structures at every step, and not each sample.")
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
        check_(setup.keep_numbers("check", 3)),
        name_(setup.name()),
        cycles_(setup, settings.cycle, meters() + 2) {
    // Reading the kernel's velocity costs a good share of an explicit step.
    by_samples_ = !settings.each_step && cycles_.period() > 0;
    for (int m = 0; m < meters_.size(); ++m) {
      by_samples_ = by_samples_ && meters_.joins_points(m);
    }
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
    if (by_samples_) {
      check_samples();
      return;
    }
    if (measured_ == 0) {
      read();  // the first flow may have a divergence, so the first step's last stands for it
      std::ranges::copy(read_, flows_.begin());
    }
    measure();
    cycles_.add_step(volumes_);
  }

  void sample(Sample& sample) override {
    if (measured_ < state_.time || measured_ == 0) {
      measure();
    }
    if (by_samples_) {
      extend_check();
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
      const double net = volumes_[meters()] + volumes_[meters() + 1];
      results.add("mean_flow", net / state_.time, unit_, "Mean flow rate since the start")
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
    const double gross = volumes_[meters()] - volumes_[meters() + 1];
    const double missed = std::abs(volumes_[meters()] + volumes_[meters() + 1] - check_[volume]) /
                          std::max(std::abs(check_[volume]), 0.1 * gross);
    if (by_samples_ && check_[time] > 0 && missed > 0.02) {
      results.warn(
          {"few_samples",
           name_ + ".cmfr",
           fmt::format("The flow changes so much between the samples of {} that the volume "
                       "which has passed is {:.0f}% off.",
                       name_, 100 * missed),
           "Give it each_step = true.",
           {name_}});
    }
  }

private:
  static constexpr double checks_in_cycle = 500;
  enum Check : std::uint8_t { time, flow, volume };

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

  void check_samples() {
    if (state_.time - check_[time] >= cycles_.period() / checks_in_cycle) {
      read();
      extend_check();
    }
  }

  /// Adds the mean flow that was just read to the check's volume.
  void extend_check() {
    if (check_[time] == 0 && measured_ > 0 && measured_ < state_.time) {
      // A checkpoint of an earlier release has no check, which then starts from its last sample.
      check_ = {measured_, flows_[meters()] + flows_[meters() + 1],
                volumes_[meters()] + volumes_[meters() + 1]};
    }
    const double now = read_[meters()] + read_[meters() + 1];
    const double elapsed = state_.time - std::exchange(check_[time], state_.time);
    check_[volume] += elapsed * (std::exchange(check_[flow], now) + now) / 2;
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
  VesselSections meters_;
  VesselSections others_;
  const State& state_;
  bool by_samples_ = false;
  std::vector<double> read_ = std::vector<double>(meters() + 2);
  std::vector<double>& flows_;  ///< At each meter, and then the mean's forward and backward parts.
  std::vector<double>& volumes_;  ///< Their integrals.
  double& measured_;              ///< s
  std::vector<double>& check_;    ///< Of sums by samples: the mean flow's, read far more often.
  std::string name_;
  Cycles cycles_;
};

}  // namespace chyle
