#pragma once

#include <chyle/network.hpp>
#include <chyle/setup.hpp>

namespace chyle {

/// The flow is (leak + opening / resistance) times the drop in pressure. An ideal valve is open
/// just while that drop is positive. Otherwise the opening goes from 0 to 1 as in Mynard et al.
/// (2012):
///
///     d opening / dt = rate (1 - opening) (drop + bias)              above -bias
///     d opening / dt = rate opening (drop + bias + hysteresis)       below -bias - hysteresis
class Valve final : public Part {
public:
  struct Settings {
    double resistance = 0;
    double leak = 0;
    Formula bias = Formula::constant(0);
    Formula hysteresis = Formula::constant(0);
    double rate = 10;

    void declare(Schema& schema) {
      schema.add("resistance", resistance, "Pa s/m^3", "When it is open.").positive();
      schema
          .add("leak", leak, "m^3/(s Pa)",
               "The flow through it for each pressure, when it is shut.")
          .at_least(0)
          .optional();
      schema
          .add("bias", bias, "Pa",
               "The adverse pressure below which it opens. p is the pressure before it.")
          .of({"p"})
          .optional();
      schema.add("hysteresis", hysteresis, "Pa", "How much more it takes to shut it.")
          .of({"p"})
          .at_least(0)
          .optional();
      schema
          .add("rate", rate, "1/(Pa s)",
               "How fast it moves past those. With none of these three keys, it moves at once.")
          .positive()
          .optional();
    }
  };

  Valve(Settings settings, Setup& setup)
      : s_(std::move(settings)),
        ideal_(!setup.has("bias") && !setup.has("hysteresis") && !setup.has("rate")) {}

  [[nodiscard]] Nature nature() const override { return {}; }

  Variable add(const Element& element) override {
    conductances_.push_back(std::pow(element.size, 3) / s_.resistance);
    return {.scale = ideal_ ? 0.0 : 1.0};
  }

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    for (std::size_t n = 0; n < values.size(); ++n) {
      const auto [from, to, opening, rate] = values[n];
      const double drop = from - to;
      const double share = ideal_ ? (drop > 0 ? 1 : 0) : std::max(opening, 0.0);
      const double conductance = s_.leak + (least_share + share) * conductances_[n];
      // A valve that shuts on a backflow has a falling curve, which is left out of the derivatives.
      equations[n].inflow =
          equations[n].outflow = {conductance * drop, conductance, -conductance,
                                  opening > 0 ? std::max(drop, 0.0) * conductances_[n] : 0};
      if (!ideal_) {
        const double past_opening = drop + s_.bias(from);
        const double past_shutting = past_opening + std::max(s_.hysteresis(from), 0.0);
        const double excess = past_opening > 0 ? past_opening : std::min(past_shutting, 0.0);
        const double gain = excess > 0   ? s_.rate * (1 - opening)
                            : excess < 0 ? s_.rate * opening
                                         : 0;
        equations[n].residual = {rate - gain * excess, -gain, gain,
                                 stage.slope + s_.rate * std::abs(excess)};
      }
    }
  }

private:
  static constexpr double least_share =
      1e-9;  ///< So that a node between shut valves has a pressure.

  Settings s_;
  bool ideal_;
  std::vector<double> conductances_;
};

}  // namespace chyle
