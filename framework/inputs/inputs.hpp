#pragma once

#include "inputs/input.hpp"
#include "kernel/experiment.hpp"

namespace chyle {

/// A model's formulas, tables and schedules, which no step may pass over. An automatic step is
/// shortened to follow them, and a fixed one that does not gets a warning.
class Inputs {
public:
  Inputs() : notation_(noting_notation(formulas_)) {}
  Inputs(const Inputs&) = delete;
  Inputs& operator=(const Inputs&) = delete;

  /// The experiment must be wired with this, which is how its formulas become known.
  [[nodiscard]] const Notation& notation() const { return *notation_; }

  /// Sets the experiment's `followed_steps`. This must outlast the experiment.
  void attach_to(Experiment& experiment, const SettingsTree& config);

private:
  void add_formula(const TimeFormula& formula, const std::string& key, const Places& places);
  void add_schedule(Model& model, const Member& member, double end);
  void warn_of_missed(State& state, double step, int count);

  std::vector<TimeFormula> formulas_;
  std::unique_ptr<Notation> notation_;
  double interval_ = 0;  ///< s: the shortest between outputs.
  std::vector<Input> inputs_;
};

}  // namespace chyle
