#pragma once

#include "each_valve.hpp"

namespace chyle {

struct LeakSettings {
  Region on;
  std::vector<double> conductance;
  std::vector<double> hole;

  void declare(Schema& schema) {
    schema.add("on", on, "The leaflets, such as valves.");
    schema
        .add("conductance", conductance, "m^3/(s Pa)",
             R"(Such as "2 uL/hr/cmH2O". One for all valves, or one for each.)")
        .at_least(0)
        .optional();
    schema
        .add("hole", hole, "m",
             "Likewise, the diameter of a hole that leaks as well, by Sampson's r^3 / (3 "
             "viscosity).")
        .at_least(0)
        .optional();
  }

  /// m^3/(s Pa), for each valve.
  [[nodiscard]] std::vector<double> conductances(const Setup& setup) const {
    if (!setup.has("conductance") && !setup.has("hole")) {
      setup.reject("conductance", "or `hole` is needed.");
    }
    const std::vector<double> holes = for_each_valve(setup, "hole", hole, on);
    std::vector<double> sums = for_each_valve(setup, "conductance", conductance, on);
    for (std::size_t v = 0; v < sums.size(); ++v) {
      sums[v] += std::pow(holes[v] / 2, 3) / (3 * setup.fluid().viscosity);
    }
    return sums;
  }
};

}  // namespace chyle
