#pragma once

#include <chyle/network.hpp>
#include <chyle/setup.hpp>

namespace chyle {

class PressureEnd final : public Part {
public:
  struct Settings {
    Formula pressure;
    double resistance = 0;

    void declare(Schema& schema) {
      schema.add("pressure", pressure, "Pa", "In the reservoir, at the height of its node.")
          .of({"t"});
      schema.add("resistance", resistance, "Pa s/m^3", "Between the two, as of a pipette.")
          .at_least(0)
          .optional();
    }
  };

  explicit PressureEnd(Settings settings) : s_(std::move(settings)) {}

  [[nodiscard]] Nature nature() const override { return {.ends = 1, .sets_pressure = true}; }

  [[nodiscard]] std::optional<double> held_pressure(double time) const override {
    return s_.resistance == 0 ? std::optional(s_.pressure(time)) : std::nullopt;
  }

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    const double pressure = s_.pressure(stage.time);
    const double conductance = 1 / s_.resistance;
    for (std::size_t n = 0; n < values.size(); ++n) {
      equations[n].inflow = {conductance * (values[n].from - pressure), conductance};
    }
  }

private:
  Settings s_;
};

class FlowEnd final : public Part {
public:
  struct Settings {
    Formula flow;

    void declare(Schema& schema) {
      schema.add("flow", flow, "m^3/s", "Into the network at an inlet, and out of it at an outlet.")
          .of({"t"});
    }
  };

  FlowEnd(Settings settings, Setup& setup)
      : s_(std::move(settings)), key_(setup.key()), state_(setup.state()) {}

  [[nodiscard]] Nature nature() const override { return {.ends = 1}; }

  Variable add(const Element& element) override {
    signs_.push_back(element.nodes[0] == Element::outside ? -1 : 1);
    return {};
  }

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    const double flow = s_.flow(stage.time);
    for (std::size_t n = 0; n < values.size(); ++n) {
      equations[n].inflow = {signs_[n] * flow};
    }
  }

  void review(std::span<const Values> values) override {
    const auto blocked = [](const Values& at) { return std::abs(at.from) > 1e8; };
    if (std::ranges::any_of(values, blocked) && !state_.has_warned("blocked_flow", key_)) {
      state_.warn({"blocked_flow", key_,
                   key_ + " needs over 100 MPa for its flow, which has nowhere to go.",
                   "Check which way its valves face, or give it a `compliance`."});
    }
  }

private:
  Settings s_;
  std::string key_;
  State& state_;
  std::vector<double> signs_;
};

/// A volume at a node: volume = first + compliance (p - outer - initial).
class Compliance : public Part {
public:
  struct Settings {
    double compliance = 0;
    double volume = 0;
    double initial_pressure = 0;
    Formula outer_pressure = Formula::constant(0);

    void declare(Schema& schema) {
      schema.add("compliance", compliance, "m^3/Pa", "The volume that it gains for each pressure.")
          .positive();
      schema.add("volume", volume, "m^3", "At the start.").at_least(0).optional();
      schema.add("initial_pressure", initial_pressure, "Pa", "Across its wall, at the start.")
          .optional();
      schema.add("outer_pressure", outer_pressure, "Pa", "Round it, as under a stocking.")
          .of({"t"})
          .optional();
    }
  };

  explicit Compliance(Settings settings) : s_(std::move(settings)) {}

  [[nodiscard]] Nature nature() const override {
    return {.ends = 1, .holds_volume = true, .sets_pressure = true};
  }

  Variable add(const Element& /*element*/) override {
    return {s_.volume, s_.compliance * std::max(std::abs(s_.initial_pressure), 1.0)};
  }

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    const double at_first_volume = s_.outer_pressure(stage.time) + s_.initial_pressure;
    for (std::size_t n = 0; n < values.size(); ++n) {
      const Values& at = values[n];
      equations[n].inflow = {at.rate, 0, 0, stage.slope};
      equations[n].residual = {
          at.variable - s_.volume - s_.compliance * (at.from - at_first_volume), -s_.compliance, 0,
          1};
    }
  }

private:
  Settings s_;
};

/// A compliance that capillaries fill, by Starling's law with fixed osmotic pressures.
class Tissue final : public Compliance {
public:
  struct Settings : Compliance::Settings {
    Formula filtration;
    double conductance = 0;

    void declare(Schema& schema) {
      Compliance::Settings::declare(schema);
      schema
          .add("filtration", filtration, "m^3/s",
               "From its capillaries, while it is at `initial_pressure`.")
          .of({"t"});
      schema
          .add("conductance", conductance, "m^3/(s Pa)",
               "How much that falls as its pressure rises.")
          .at_least(0)
          .optional();
    }
  };

  explicit Tissue(const Settings& settings) : Compliance(settings), s_(settings) {}

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    Compliance::evaluate(stage, values, equations);
    const double filtration = s_.filtration(stage.time);
    for (std::size_t n = 0; n < values.size(); ++n) {
      equations[n].inflow.value -=
          filtration - s_.conductance * (values[n].from - s_.initial_pressure);
      equations[n].inflow.by_from = s_.conductance;
    }
  }

private:
  Settings s_;
};

}  // namespace chyle
