#pragma once

#include <chyle/gauge.hpp>
#include <chyle/vessel_sections.hpp>

namespace chyle {

/// The numbers of a lab's two tests of one valve, in which the outlet's pressure rises.
class ValveTest final : public Gauge {
public:
  struct Settings {
    Sites tips;
    Sites upstream;
    double closed_below = 0;
    Formula inlet_pressure;
    Formula outlet_pressure;
    double widest = 0;

    void declare(Schema& schema) {
      schema.add("tips", tips, "m", "The valve's pair of tips, such as valves.tips[0].");
      schema.add(
          "upstream", upstream, "m",
          "A line across the vessel before it, where the pressure and the diameter are read.");
      schema.add("closed_below", closed_below, "m", "The gap below which it counts as shut.")
          .positive();
      schema.add("inlet_pressure", inlet_pressure, "Pa", "In the reservoir.").of({"t"});
      schema.add("outlet_pressure", outlet_pressure, "Pa", "Likewise.").of({"t"});
      schema.add("widest", widest, "m", "Dmax, for the distension.").positive();
    }
  };

  ValveTest(Settings settings, Setup& setup)
      : Gauge(setup, {{"adverse_pressure", "cmH2O", "The outlet's pressure less the inlet's"},
                      {"back_leak", "cmH2O", "Pressure before the valve, above the inlet's"},
                      {"gap", "mm", "Gap"},
                      {"backflow", "µL/hr", "Backflow"}}),
        s_(std::move(settings)),
        tips_(setup, "tips", s_.tips),
        upstream_(setup, "upstream", s_.upstream),
        kept_(setup.keep("closing", std::vector<double>(kept, NAN))) {
    if (tips_.size() != 1 || upstream_.size() != 1) {
      setup.reject(tips_.size() != 1 ? "tips" : "upstream",
                   "needs one line, for one valve. Pick one with [0].");
    }
    const auto against_ramp = [](const char* title, const char* label, const char* column) {
      return Plot{title, label, {column}, "Adverse pressure", {"adverse_pressure"}};
    };
    setup.output().plots = {against_ramp("Closure", "Gap", "gap"),
                            against_ramp("Back-leak", "Pressure above the inlet's", "back_leak"),
                            against_ramp("Backflow", "Flow", "backflow")};
  }

  /// It is the last closing that counts, since a valve starts shut.
  void evolve(double /*length*/) override {
    const double gap = tips_.width(0);
    if (gap >= s_.closed_below) {
      kept_ = {gap, adverse(), NAN, upstream_.width(0)};
    } else if (kept_[open_gap] >= s_.closed_below) {
      kept_[closing] = std::lerp(kept_[open_adverse], adverse(),
                                 (kept_[open_gap] - s_.closed_below) / (kept_[open_gap] - gap));
      kept_[open_gap] = 0;
    }
  }

  void conclude(Results& results) const override {
    std::array<double, 4> values{};
    measure(values);
    for (std::size_t n = 0; n < values.size(); ++n) {
      const Quantity& quantity = quantities()[n];
      results.add(quantity.name, values[n], quantity.unit, quantity.label + ", at the end")
          .headline = quantity.name == "back_leak";
    }
    Result& result = results.add("closing_pressure", kept_[closing], "cmH2O",
                                 "Adverse pressure that shut it, at the reservoirs");
    result.headline = true;
    result.text = !std::isnan(kept_[closing])   ? ""
                  : std::isnan(kept_[open_gap]) ? "none: it never opened"
                                                : "none: it has not shut";
    results
        .add("distension", std::isnan(kept_[closing]) ? NAN : kept_[diameter] / s_.widest, "",
             "D / Dmax as it shut")
        .headline = true;
  }

private:
  enum Kept : std::uint8_t { open_gap, open_adverse, closing, diameter, kept };

  [[nodiscard]] double adverse() const {
    return s_.outlet_pressure(model_.state.time) - s_.inlet_pressure(model_.state.time);
  }

  void measure(std::span<double> values) const override {
    const double time = model_.state.time;
    values[0] = adverse();
    values[1] = time > 0 ? upstream_.pressure(0) - s_.inlet_pressure(time) : NAN;
    values[2] = tips_.width(0);
    values[3] = -upstream_.flow(0);
  }

  Settings s_;
  ValveGaps tips_;
  VesselSections upstream_;
  std::vector<double>& kept_;
};

}  // namespace chyle
