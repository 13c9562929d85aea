#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace chyle {

/// The stretches in which a protocol holds both of its pressures, in a list that it is given.
class PressureSteps {
public:
  struct Held {
    double start;  ///< s
    double end;
    double inlet;  ///< Pa, at its start.
    double outlet;
    double diameter;  ///< m, at its end.
    double samples;
  };

  PressureSteps(std::vector<double>& list, double tolerance) : list_(list), tolerance_(tolerance) {}

  void add(double time, double inlet, double outlet, double diameter) {
    Held step{time, time, inlet, outlet, diameter, 1};
    if (!list_.empty()) {
      const Held last = at(list_.size() - fields);
      const bool held = !(std::abs(inlet - last.inlet) > tolerance_ ||
                          std::abs(outlet - last.outlet) > tolerance_);
      step =
          held ? Held{last.start, time, last.inlet, last.outlet, diameter, last.samples + 1} : step;
      list_.resize(list_.size() - (held || last.samples < fewest_samples ? fields : 0));
    }
    list_.insert(list_.end(),
                 {step.start, step.end, step.inlet, step.outlet, step.diameter, step.samples});
  }

  /// Without those under a tenth of the longest, through which a smooth change passes.
  [[nodiscard]] std::vector<Held> all() const {
    std::vector<Held> steps;
    double longest = 0;
    for (std::size_t first = 0; first < list_.size(); first += fields) {
      longest = std::max(longest, steps.emplace_back(at(first)).samples);
    }
    std::erase_if(steps, [&](const Held& step) {
      return step.samples < std::max(fewest_samples, longest / 10);
    });
    return steps;
  }

private:
  static constexpr std::size_t fields = 6;
  static constexpr double fewest_samples = 20;

  [[nodiscard]] Held at(std::size_t first) const {
    const std::span own = std::span(list_).subspan(first);
    return {own[0], own[1], own[2], own[3], own[4], own[5]};
  }

  std::vector<double>& list_;
  double tolerance_;
};

}  // namespace chyle
