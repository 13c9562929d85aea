#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/cycles.hpp>
#include <chyle/vessel_sections.hpp>

namespace chyle {

class ValveGauges final : public Diagnostic {
public:
  struct Settings {
    Sites tips;
    Sites upstream;
    Sites downstream;
    double closed_below = 0;
    std::string unit = "µL/hr";
    BeatSettings cycle;

    void declare(Schema& schema) {
      schema.add("tips", tips, "m", "Each valve's pair of tips, such as valves.tips.");
      schema.add("upstream", upstream, "m",
                 "The two ends of a line across the flow, before each valve.");
      schema.add("downstream", downstream, "m", "Likewise, after each.");
      schema.add("closed_below", closed_below, "m", "The gap below which a valve counts as closed.")
          .positive();
      schema.add("unit", unit, "Of the flows.").one_of(flow_units()).optional();
      cycle.declare(schema);
    }
  };

  ValveGauges(const Settings& settings, Setup& setup)
      : grid_(setup.grid()),
        state_(setup.state()),
        closed_below_(settings.closed_below),
        tips_(setup, "tips", settings.tips),
        upstream_(setup, "upstream", settings.upstream),
        downstream_(setup, "downstream", settings.downstream),
        valves_(tips_.size()),
        values_(static_cast<std::size_t>(quantities) * valves_),
        before_(setup.keep_numbers("last_gaps", valves_ + 1)),
        cycles_(setup, settings.cycle, quantities * valves_) {
    if (upstream_.size() != valves_ || downstream_.size() != valves_) {
      setup.reject("tips", "needs as many valves as `upstream` and `downstream` have lines.");
    }
    Output& output = setup.output();
    const auto gaps = add_numbered_columns(output, "gap", valves_, "mm");
    const auto flows = add_numbered_columns(output, "flow", valves_, settings.unit);
    auto pressures = add_numbered_columns(output, "upstream", valves_, "Pa");
    pressures.push_back(add_numbered_columns(output, "downstream", valves_, "Pa").back());
    const auto drops = add_numbered_columns(output, "drop", valves_, "Pa");
    output.plots = {{"Flow into each valve", "Flow", flows},
                    {"Gap of each valve", "Gap", gaps},
                    {"Pressure beside each valve", "Midline pressure", pressures},
                    {"Pressure across each valve", "Trans-valve pressure", drops},
                    {"Valve hysteresis", "Gap", gaps, "Trans-valve pressure", drops}};
    upstream_.label(output, "Valve", false);
  }

  void sample(Sample& sample) override {
    const double now = state_.time;
    for (int v = 0; v < valves_; ++v) {
      const auto value = [&](Quantity quantity) -> double& {
        return values_[quantity * valves_ + v];
      };
      value(gap) = tips_.width(v);
      value(flow) = upstream_.flow(v);
      value(upstream) = upstream_.pressure(v);
      value(downstream) = downstream_.pressure(v);
      value(drop) = value(upstream) - value(downstream);
      value(opens) = value(closes) = NAN;
      const bool open = value(gap) >= closed_below_;
      if (now > 0 && open != (before_[v] >= closed_below_) && cycles_.active()) {
        const double since =
            (value(gap) - closed_below_) / (value(gap) - before_[v]) * (now - before_.back());
        value(open ? opens : closes) = cycles_.phase(now - since);
      }
      before_[v] = value(gap);
    }
    before_.back() = now;
    std::copy_n(values_.begin(), sample.row.size(), sample.row.begin());
    cycles_.add(values_);
  }

  void conclude(Results& results) const override {
    if (cycles_.count() == 0) {
      return;
    }
    const auto report = [&](const Result& like, Cycles::Statistic statistic, Quantity quantity) {
      cycles_.report(results, like, valves_, [&](int cycle, int v) {
        const double value = of(statistic, quantity, cycle, v);
        return std::isfinite(value) ? value : NAN;
      });
    };
    const int last = cycles_.count() - 1;
    cycles_.report(
        results,
        {.name = "failure_mode", .label = "Valves", .text = describe(last), .headline = true},
        [&](int cycle) { return failure_mode(cycle); });
    cycles_.report(results,
                   {.name = "behaviour",
                    .label = "What each valve does",
                    .text = "0 stays shut, 1 opens and closes, 2 stays open"},
                   valves_, [&](int cycle, int v) { return behaviour(cycle, v); });
    report({"opens", "s", "When in the cycle each valve opens"}, Cycles::highest, opens);
    report({"closes", "s", "When in the cycle each valve closes"}, Cycles::highest, closes);
    report({"widest_gap", "mm", "Widest gap"}, Cycles::highest, gap);
    report({"narrowest_gap", "mm", "Narrowest gap"}, Cycles::lowest, gap);
    report({"upstream_pressure", "Pa", "Mean pressure before each valve"}, Cycles::mean, upstream);
    report({"downstream_pressure", "Pa", "Mean pressure after each valve"}, Cycles::mean,
           downstream);
    report({"drop", "Pa", "Mean trans-valve pressure"}, Cycles::mean, drop);
    cycles_.report(results,
                   {.name = "open_resistance",
                    .unit = "dyn s/cm^5",
                    .label = "Resistance of the valves that stay wide open",
                    .text = std::isnan(open_resistance(last)) ? why_no_resistance(last) : ""},
                   [&](int cycle) { return open_resistance(cycle); });
  }

private:
  enum Quantity : std::uint8_t { gap, flow, upstream, downstream, drop, opens, closes, quantities };
  enum Behaviour : std::uint8_t { stays_shut, cycles, stays_open };

  [[nodiscard]] double of(Cycles::Statistic statistic, Quantity quantity, int cycle, int v) const {
    return cycles_.of(statistic, cycle, quantity * valves_ + v);
  }

  [[nodiscard]] Behaviour behaviour(int cycle, int v) const {
    if (of(Cycles::highest, gap, cycle, v) < closed_below_) {
      return stays_shut;
    }
    return of(Cycles::lowest, gap, cycle, v) < closed_below_ ? cycles : stays_open;
  }

  /// The sum of 1 if the inlet valve stays shut, 2 if the outlet valve does, 4 if one between them
  /// does, and 8 if no valve closes. It says
  /// nothing of a single valve that leaks: describe() does.
  [[nodiscard]] int failure_mode(int cycle) const {
    int mode = 0;
    bool any_closes = false;
    for (int v = 0; v < valves_; ++v) {
      any_closes = any_closes || behaviour(cycle, v) != stays_open;
      if (behaviour(cycle, v) == stays_shut) {
        mode |= v == 0 ? 1 : v == valves_ - 1 ? 2 : 4;
      }
    }
    return any_closes ? mode : 8;
  }

  /// A pump is competent if the valves at both ends open and close. Those between them need not:
  /// chambers that contract together press on both sides of a valve alike.
  [[nodiscard]] std::string describe(int cycle) const {
    std::vector<std::string> blocks;
    std::vector<std::string> leaks;
    std::vector<std::string> idle_ends;
    std::vector<int> idle;
    for (int v = 0; v < valves_; ++v) {
      if (behaviour(cycle, v) == stays_shut) {
        blocks.push_back(name_of(v) + " stays shut");
      } else if (behaviour(cycle, v) == stays_open && v > 0 && v < valves_ - 1) {
        idle.push_back(v + 1);
      } else if (behaviour(cycle, v) == stays_open) {
        // In a vessel at rest, rounding flows both ways, and moves the fluid by next to nothing.
        const double width = upstream_.width(v);
        const double section =
            width * (grid_.axisymmetric || dimensions == 3 ? width : grid_.depth);
        const double stirring = 0.1 * width * section / cycles_.length(cycle);
        const bool backflow = -of(Cycles::lowest, flow, cycle, v) >
                              std::max(0.01 * of(Cycles::highest, flow, cycle, v), stirring);
        (backflow ? leaks : idle_ends)
            .push_back(fmt::format("{} never closes (narrowest gap {})", name_of(v),
                                   grid_.in_words(of(Cycles::lowest, gap, cycle, v))));
      }
    }
    if (!blocks.empty()) {
      return fmt::format("blocked: {}", fmt::join(blocks, "; "));
    }
    if (failure_mode(cycle) == 8 && valves_ > 1) {
      return leaks.empty() ? "no backflow, and no valve closes" : "leaking: no valve closes";
    }
    if (!leaks.empty()) {
      return fmt::format("leaking: {}", fmt::join(leaks, "; "));
    }
    if (!idle_ends.empty()) {
      return fmt::format("no backflow, and {}", fmt::join(idle_ends, "; "));
    }
    if (idle.empty()) {
      return valves_ == 1 ? "competent: the valve opens and closes"
                          : "competent: all valves open and close";
    }
    return fmt::format("competent: inlet and outlet valves open and close ({} {} open)",
                       fmt::join(idle, ", "), idle.size() == 1 ? "stays" : "stay");
  }

  [[nodiscard]] std::string name_of(int v) const {
    return valves_ == 1       ? "the valve"
           : v == 0           ? "inlet valve"
           : v == valves_ - 1 ? "outlet valve"
                              : fmt::format("valve {}", v + 1);
  }

  /// The mean drop over the mean flow, averaged over the valves that stay open and obey Ohm's law;
  /// NaN if there is none. A valve that nearly closes does not obey it: it bears a reverse pressure
  /// while its mean flow is forward. Then the ratio of the means differs from that of the swings.
  [[nodiscard]] double open_resistance(int cycle) const {
    double sum = 0;
    int open = 0;
    for (int v = 0; v < valves_; ++v) {
      const auto swing = [&](Quantity quantity) {
        return of(Cycles::highest, quantity, cycle, v) - of(Cycles::lowest, quantity, cycle, v);
      };
      const double mean_flow = of(Cycles::mean, flow, cycle, v);
      const double resistance = of(Cycles::mean, drop, cycle, v) / mean_flow;
      const bool steady = swing(flow) < 0.2 * std::abs(mean_flow);
      const double agreement = steady ? 1 : resistance * swing(flow) / swing(drop);
      if (behaviour(cycle, v) == stays_open && resistance > 0 && agreement > 1 / 1.5 &&
          agreement < 1.5) {
        sum += resistance;
        ++open;
      }
    }
    return open > 0 ? sum / open : NAN;
  }

  [[nodiscard]] std::string why_no_resistance(int cycle) const {
    for (int v = 0; v < valves_; ++v) {
      if (behaviour(cycle, v) == stays_open) {
        return "none: no open valve's pressure drop is in proportion to its flow";
      }
    }
    return "none: no valve stays open for a whole cycle";
  }

  const Grid& grid_;
  const State& state_;
  double closed_below_;
  ValveGaps tips_;
  VesselSections upstream_;
  VesselSections downstream_;
  int valves_;
  std::vector<double> values_;   ///< [quantity][valve]
  std::vector<double>& before_;  ///< The last sample's gaps, and then its time.
  Cycles cycles_;
};

}  // namespace chyle
