#pragma once

#include <utility>

#include "line_gauges.hpp"

namespace chyle {

/// A gauge of flows, which also sums each over every step. A step moves the mean of its first and
/// last flow, as it does a scalar. The first step moves its last, since the flow that a config
/// starts with may have a divergence.
class VolumeMeter : public Gauge {
public:
  void evolve(double length) override {
    measure(flows_);
    for (std::size_t n = 0; n < flows_.size(); ++n) {
      const double before = std::exchange(last_[n], flows_[n]);
      passed_[n] += length * (summed_ == 0 ? flows_[n] : (before + flows_[n]) / 2);
    }
    summed_ += length;
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    const bool whole = summed_ >= (1 - 1e-6) * model_.state.time;
    for (std::size_t n = 0; n < passed_.size(); ++n) {
      const Quantity like{"passed", volume_unit(quantities()[n].unit), "Volume that has passed"};
      const auto [name, unit, label, headline] = like.at_line(n, passed_.size());
      results.add(name, whole ? passed_[n] : NAN, unit, label).text =
          whole ? "" : "none: the release that began this run did not sum it";
    }
  }

protected:
  VolumeMeter(Setup& setup, const std::vector<Quantity>& flows)
      : Gauge(setup, flows),
        flows_(flows.size()),
        last_(setup.keep("last_flows", flows_)),
        passed_(setup.keep("passed", flows_)),
        summed_(setup.keep_numbers("summed", 1)[0]) {
    follow_steps(setup);
    plot_together(setup.output(), "Flow rate");
  }

private:
  std::vector<double> flows_;
  std::vector<double>& last_;
  std::vector<double>& passed_;  ///< m^3
  double& summed_;               ///< s: the steps that `passed_` holds.
};

class FlowRate final : public VolumeMeter {
public:
  struct Settings {
    Sections::Settings sections;
    std::vector<std::string> edges;
    std::string unit = "m^3/s";

    void declare(Schema& schema) {
      sections.declare(schema, false);
      schema.add("edge", edges, "Or sides of the box. Their flows count along their axes, too.")
          .one_of(names_of(box_sides, &BoxSide::name))
          .optional();
      schema.add("unit", unit, "Of its columns and results.").one_of(flow_units()).optional();
    }
  };

  FlowRate(const Settings& settings, Setup& setup)
      : VolumeMeter(setup, one_for_each(settings.sections.size() + settings.edges.size(),
                                        {"flow", settings.unit, "Flow rate", true})),
        lines_(setup, settings.sections) {
    if (setup.has(Sections::key) == !settings.edges.empty()) {
      setup.reject(Sections::key, "or `edge` is needed, and only one of them.");
    }
    for (const std::string& name : settings.edges) {
      sides_.push_back(*std::ranges::find(box_sides, name, &BoxSide::name));
    }
  }

private:
  void measure(std::span<double> values) const override {
    for (int line = 0; line < lines_.size(); ++line) {
      values[line] = lines_.flow(line);
    }
    for (std::size_t n = 0; n < sides_.size(); ++n) {
      values[n] = sides_[n].outward() * outflow(model_.state.velocity, sides_[n]);
    }
  }

  Sections lines_;
  std::vector<BoxSide> sides_;
};

class PortFlow final : public VolumeMeter {
public:
  struct Settings {
    std::string source;
    std::string unit = "m^3/s";

    void declare(Schema& schema) {
      schema.add("source", source, "A source of fluid, such as a reservoir.");
      schema.add("unit", unit, "Of its column and results.").one_of(flow_units()).optional();
    }
  };

  PortFlow(const Settings& settings, Setup& setup)
      : VolumeMeter(setup, {{"flow", settings.unit, "Flow into the box", true}}),
        port_(port_named(setup, "source", settings.source)) {}

private:
  void measure(std::span<double> values) const override { values[0] = model_.state.flows[port_]; }

  int port_;
};

}  // namespace chyle
