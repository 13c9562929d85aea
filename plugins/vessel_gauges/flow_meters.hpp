#pragma once

#include <chyle/cycles.hpp>

#include "sections.hpp"

namespace chyle {

class FlowMeters final : public Diagnostic {
public:
  struct Settings {
    Region across;
    Region uncounted;
    CycleSettings cycle;

    void declare(Schema& schema) {
      schema.add("across", across, "Pairs of wall points, such as vessel.meters.");
      schema.add("uncounted", uncounted, "More meters, which do not count towards the mean.")
          .optional();
      cycle.declare(schema);
    }
  };

  FlowMeters(const Settings& settings, Setup& setup)
      : meters_(setup, "across", settings.across),
        others_(setup, "uncounted", settings.uncounted),
        flows_(meters_.size() + others_.size() + 2),
        cycles_(setup, settings.cycle.length(), static_cast<int>(flows_.size())) {
    Output& output = setup.output();
    auto names = add_numbered_columns(output, "meter", meters_.size(), "µL/hr");
    add_numbered_columns(output, "uncounted", others_.size(), "µL/hr");
    output.columns.push_back({"mean", "µL/hr"});
    output.plots.push_back({"Flow at the meters", "Flow", {names.front(), names.back(), "mean"}});
  }

  void sample(Sample& sample) override {
    double forward = 0;
    double backward = 0;
    for (int m = 0; m < meters(); ++m) {
      flows_[m] = m < meters_.size() ? meters_.flow(m) : others_.flow(m - meters_.size());
      sample.row[m] = flows_[m];
      if (m < meters_.size()) {
        (flows_[m] > 0 ? forward : backward) += flows_[m] / meters_.size();
      }
    }
    sample.row.back() = forward + backward;
    flows_[meters()] = forward;
    flows_[meters() + 1] = backward;
    cycles_.add(flows_);
  }

  void conclude(Results& results) const override {
    const auto mean = [&](int cycle, int quantity) {
      return cycles_.of(Cycles::mean, cycle, quantity);
    };
    const auto forward = [&](int cycle) { return mean(cycle, meters()); };
    const auto backward = [&](int cycle) { return mean(cycle, meters() + 1); };
    cycles_.report(
        results,
        {.name = "cmfr", .unit = "µL/hr", .label = "Cycle-mean flow rate", .headline = true},
        [&](int cycle) { return forward(cycle) + backward(cycle); });
    cycles_.report(results, {"forward", "µL/hr", "Cycle-mean forward flow"}, forward);
    cycles_.report(results, {"backward", "µL/hr", "Cycle-mean backward flow"}, backward);
    cycles_.report(results, {"meters", "µL/hr", "Mean flow at each meter"}, meters(), mean);
  }

private:
  [[nodiscard]] int meters() const { return meters_.size() + others_.size(); }

  Sections meters_;
  Sections others_;
  std::vector<double> flows_;  ///< At each meter, and then the mean's forward and backward parts.
  Cycles cycles_;
};

}  // namespace chyle
