#include <chyle/circuit.hpp>

#include "trial.hpp"

namespace CHYLE_SPACE::testing {

Faults check_part(Model& model, Member& member) {
  Trial trial(model);
  Part& part = member.as<Part>();
  const Part::Nature nature = part.nature();
  static std::deque<Element> elements;  // a part may keep a reference
  elements.push_back({.name = "trial", .part = &member, .length = nature.length, .unit = 0});
  const Part::Variable variable = part.add(elements.back());
  const Part::Stage stage{0.7, 100};
  if (const std::optional<double> held = part.held_pressure(stage.time)) {
    trial.expect(std::isfinite(*held) && nature.ends == 1,
                 "It holds a pressure that is not finite, or has two ends.");
    return trial.faults;
  }
  // Its first element is tried, which in a wired model is not the one that was just added.
  const auto equations_at = [&](const Part::Values& values) {
    Part::Equations equations;
    part.evaluate(stage, {&values, 1}, {&equations, 1});
    return std::array{equations.inflow, equations.outflow, equations.residual};
  };
  for (int attempt = 0; attempt < 8; ++attempt) {
    const Part::Values at{300 + 200 * trial.noise(), 300 + 200 * trial.noise(),
                          variable.start + 0.1 * variable.scale * trial.noise(),
                          variable.scale * trial.noise()};
    const auto laws = equations_at(at);
    const std::array steps{1e-4, 1e-4, 1e-8 * variable.scale};
    for (int by = 0; by < 3 && steps[by] > 0; ++by) {
      const auto moved = [&](double step) {
        Part::Values values = at;
        (by == 0 ? values.from : by == 1 ? values.to : values.variable) += step;
        values.rate += by == 2 ? stage.slope * step : 0;
        return equations_at(values);
      };
      const auto above = moved(steps[by]);
      const auto below = moved(-steps[by]);
      for (int n = 0; n < 3; ++n) {
        const double given = std::array{laws[n].by_from, laws[n].by_to, laws[n].by_variable}[by];
        const double slope = (above[n].value - below[n].value) / (2 * steps[by]);
        trial.expect(std::isfinite(laws[n].value + given), "An equation is not finite.");
        if (given != 0 && (n < 2 || variable.scale > 0)) {
          trial.expect_small(given - slope,
                             std::abs(given) + 1e-10 * std::abs(laws[n].value) / steps[by], 1e-3,
                             "A derivative is not that of its value.");
        }
      }
    }
    trial.expect(equations_at(at)[0].value == laws[0].value,
                 "It gives another answer the second time.");
    if (nature.ends == 2) {
      const double kept = nature.holds_volume ? at.rate - laws[2].value : 0;
      trial.expect_small(
          laws[0].value - laws[1].value - kept, std::abs(laws[0].value) + std::abs(kept), 1e-9,
          "It makes or loses volume. With one, its residual must be rate - inflow + outflow.");
    }
  }
  return trial.faults;
}

}  // namespace CHYLE_SPACE::testing
