#pragma once

#include <chyle/network.hpp>
#include <chyle/setup.hpp>
#include <numbers>

namespace chyle {

class Tube final : public Part {
public:
  struct Settings {
    double resistance = 0;
    double diameter = 0;
    double length = 0;

    void declare(Schema& schema) {
      schema.add("resistance", resistance, "Pa s/m^3", "Give this, or `diameter` and `length`.")
          .positive()
          .optional();
      schema.add("diameter", diameter, "m", "For Poiseuille's resistance.").positive().optional();
      schema.add("length", length, "m", "An element of another length resists in proportion.")
          .positive()
          .optional();
    }
  };

  Tube(Settings settings, Setup& setup) : s_(settings) {
    if (setup.has("resistance") == setup.has("diameter") ||
        (setup.has("diameter") && !setup.has("length"))) {
      setup.reject("resistance", "is needed, or else `diameter` and `length`, but not both.");
    }
    if (setup.has("diameter")) {
      s_.resistance =
          128 * setup.fluid().viscosity * s_.length / (std::numbers::pi * std::pow(s_.diameter, 4));
    }
  }

  [[nodiscard]] Nature nature() const override { return {.length = s_.length}; }

  Variable add(const Element& element) override {
    const double longer = s_.length > 0 ? element.length / s_.length : 1;
    conductances_.push_back(std::pow(element.size, 4) / (longer * s_.resistance));
    return {};
  }

  void evaluate(const Stage& /*stage*/, std::span<const Values> values,
                std::span<Equations> equations) const override {
    for (std::size_t n = 0; n < values.size(); ++n) {
      const double conductance = conductances_[n];
      equations[n].inflow = equations[n].outflow = {conductance * (values[n].from - values[n].to),
                                                    conductance, -conductance};
    }
  }

private:
  Settings s_;
  std::vector<double> conductances_;
};

}  // namespace chyle
