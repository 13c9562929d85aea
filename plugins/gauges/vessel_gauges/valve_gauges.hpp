#pragma once

#include <chyle/cycles.hpp>

#include "sections.hpp"

namespace chyle {

class ValveGauges final : public Diagnostic {
public:
  struct Settings {
    Region tips;
    Region upstream;
    Region downstream;
    double closed_below = 0;
    CycleSettings cycle;

    void declare(Schema& schema) {
      schema.add("tips", tips, "Each valve's pair of tips, such as valves.tips.");
      schema.add("upstream", upstream, "A pair of wall points before each valve.");
      schema.add("downstream", downstream, "A pair after each.");
      schema.add("closed_below", closed_below, "m", "The gap below which a valve counts as closed.")
          .positive();
      cycle.declare(schema);
    }
  };

  ValveGauges(const Settings& settings, Setup& setup)
      : state_(setup.state()),
        closed_below_(settings.closed_below),
        tips_(setup, "tips", settings.tips),
        upstream_(setup, "upstream", settings.upstream),
        downstream_(setup, "downstream", settings.downstream),
        valves_(tips_.size()),
        values_(static_cast<std::size_t>(quantities) * valves_),
        before_(setup.keep_numbers("last_gaps", valves_ + 1)),
        cycles_(setup, settings.cycle.length(), quantities * valves_) {
    if (upstream_.size() != valves_ || downstream_.size() != valves_) {
      setup.reject("tips", "needs as many valves as `upstream` and `downstream` have pairs.");
    }
    Output& output = setup.output();
    const auto gaps = add_numbered_columns(output, "gap", valves_, "mm");
    const auto flows = add_numbered_columns(output, "flow", valves_, "µL/hr");
    auto pressures = add_numbered_columns(output, "upstream", valves_, "Pa");
    pressures.push_back(add_numbered_columns(output, "downstream", valves_, "Pa").back());
    const auto drops = add_numbered_columns(output, "drop", valves_, "Pa");
    output.plots = {{"Flow into each valve", "Flow", flows},
                    {"Gap of each valve", "Gap", gaps},
                    {"Pressure beside each valve", "Midline pressure", pressures},
                    {"Pressure across each valve", "Trans-valve pressure", drops},
                    {"Valve hysteresis", "Gap", gaps, "Trans-valve pressure", drops}};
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
      if (now > 0 && open != (before_[v] >= closed_below_) && cycles_.period() > 0) {
        const double since =
            (value(gap) - closed_below_) / (value(gap) - before_[v]) * (now - before_.back());
        value(open ? opens : closes) = std::fmod(now - since, cycles_.period());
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
                   {"open_resistance", "dyn s/cm^5", "Resistance of the valves that stay open"},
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
  /// does, and 8 if no valve closes. A working pump has 0.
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

  [[nodiscard]] std::string describe(int cycle) const {
    const std::array faults{"inlet valve stays shut", "outlet valve stays shut",
                            "an inner valve stays shut", "no valve closes"};
    std::string text;
    for (std::size_t bit = 0; bit < faults.size(); ++bit) {
      if ((failure_mode(cycle) >> bit & 1) != 0) {
        text += (text.empty() ? "" : "; ") + std::string(faults[bit]);
      }
    }
    int working = 0;
    for (int v = 0; v < valves_; ++v) {
      working += behaviour(cycle, v) == cycles ? 1 : 0;
    }
    return text.empty()
               ? std::to_string(working) + " of " + std::to_string(valves_) + " open and close"
               : text;
  }

  /// The mean drop over the mean flow, averaged over those valves; NaN if there is none.
  [[nodiscard]] double open_resistance(int cycle) const {
    double sum = 0;
    int open = 0;
    for (int v = 0; v < valves_; ++v) {
      if (behaviour(cycle, v) == stays_open) {
        sum += of(Cycles::mean, drop, cycle, v) / of(Cycles::mean, flow, cycle, v);
        ++open;
      }
    }
    return open > 0 ? sum / open : NAN;
  }

  const State& state_;
  double closed_below_;
  Sections tips_;
  Sections upstream_;
  Sections downstream_;
  int valves_;
  std::vector<double> values_;   ///< [quantity][valve]
  std::vector<double>& before_;  ///< The last sample's gaps, and then its time.
  Cycles cycles_;
};

}  // namespace chyle
