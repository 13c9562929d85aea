#pragma once

#include <chyle/cycles.hpp>
#include <chyle/vessel_sections.hpp>

namespace chyle {

/// What enters a closed vessel, and neither leaves by its outlet nor swells it, leaks through the
/// wall.
class VolumeBalance final : public Diagnostic {
public:
  struct Settings {
    Region on;
    std::string inlet;
    std::string outlet;
    BeatSettings cycle;

    void declare(Schema& schema) {
      schema.add("on", on, "A closed wall.").formerly("of");
      schema.add("inlet", inlet, "The source that feeds it.");
      schema.add("outlet", outlet, "The source that drains it.");
      cycle.declare(schema);
    }
  };

  VolumeBalance(const Settings& settings, Setup& setup)
      : model_(setup.model()),
        lumen_(setup, setup.has("of") ? "of" : "on", settings.on),
        inlet_(port_named(setup, "inlet", settings.inlet)),
        outlet_(port_named(setup, "outlet", settings.outlet)),
        passed_(setup.keep_numbers("passed", 2)),
        flows_(setup.keep_numbers("flows", 2)),
        cycles_(setup, settings.cycle, 3) {
    setup.output().columns = {{"inflow", "µL/hr"}, {"outflow", "µL/hr"}, {"volume", "µL"}};
    setup.output().plots = {{"Flow at the reservoirs", "Flow", {"inflow", "outflow"}}};
  }

  /// Step by step: the loss is a small difference, and a closing valve is quicker than the samples.
  void evolve(double length) override {
    const std::array now{model_.state.flows[inlet_], -model_.state.flows[outlet_]};
    const bool first = model_.state.time == length;  // no flow is known before it
    for (const int end : {0, 1}) {
      passed_[end] += length * (first ? now[end] : (flows_[end] + now[end]) / 2);
      flows_[end] = now[end];
    }
  }

  void sample(Sample& sample) override {
    sample.row[0] = flows_[inlet];
    sample.row[1] = flows_[outlet];
    sample.row[2] = lumen_.volume();
    cycles_.add(std::array{passed_[inlet], passed_[outlet], sample.row[2]});
  }

  void conclude(Results& results) const override {
    const auto rate = [&](int cycle, int volume) {
      return cycles_.of(Cycles::change, cycle, volume) / cycles_.length(cycle);
    };
    const auto inflow = [&](int cycle) { return rate(cycle, 0); };
    const auto outflow = [&](int cycle) { return rate(cycle, 1); };
    const auto leak = [&](int cycle) { return inflow(cycle) - outflow(cycle) - rate(cycle, 2); };
    results.add("entered", passed_[inlet], "µL", "Volume from the inlet since the start");
    results.add("drained", passed_[outlet], "µL", "Volume to the outlet since the start");
    cycles_.report(results, {"inflow", "µL/hr", "Mean flow from the inlet"}, inflow);
    cycles_.report(results, {"outflow", "µL/hr", "Mean flow to the outlet"}, outflow);
    cycles_.report(results, {"lost_volume", "µL", "Volume lost through the wall"},
                   [&](int cycle) { return leak(cycle) * cycles_.length(cycle); });
    cycles_.report(results, {"lost_fraction", "%", "Share of the inflow lost through the wall"},
                   [&](int cycle) { return leak(cycle) / inflow(cycle); });
  }

private:
  const Model& model_;
  Lumen lumen_;
  int inlet_;
  int outlet_;
  enum End : std::uint8_t { inlet, outlet };
  std::vector<double>& passed_;  ///< m^3
  std::vector<double>& flows_;   ///< m^3/s, after the last step
  Cycles cycles_;
};

}  // namespace chyle
