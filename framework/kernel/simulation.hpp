#pragma once

#include <optional>

#include "kernel/experiment.hpp"
#include "kernel/readers.hpp"
#include "kernel/stability.hpp"

namespace chyle {

/// The time loop. It goes in stretches of equal steps, which end on output times. Each stretch is
/// checked before anything is written, and is rolled back if it fails. What the loop does next
/// depends on the State alone, so a resumed run takes the same steps.
class Simulation {
public:
  /// Takes one sample of a diagnostic, and returns whether it asks the run to finish.
  using Sampler = std::function<bool(Member&)>;

  Simulation(Experiment& experiment, Sampler sampler);

  /// Takes the samples at time 0. A resumed run does not.
  void start();

  /// Takes one stretch, and the samples that are then due. If it throws, because the run is
  /// unstable or a plugin threw, the state is the last good one. Returns whether it came to an
  /// output time.
  bool advance();

  /// Asked between steps. If it says so, advance() takes the stretch back and returns false.
  std::function<bool()> interrupted;

  [[nodiscard]] bool finished() const;
  [[nodiscard]] std::int64_t steps() const { return std::llround(steps_); }
  [[nodiscard]] std::int64_t rollbacks() const { return std::llround(rollbacks_); }

  /// Seconds spent in each component, by key.
  [[nodiscard]] std::map<std::string, double> profile() const;

  /// The state when time.end first shaped a stretch. A run that is extended goes on from here,
  /// and so equals one that had the later end from the start.
  std::optional<State> before_end;

  /// False if a longer run would have taken the same steps and samples from `before_end` to `end`.
  /// An extended run then keeps them, and rewrites no row.
  [[nodiscard]] bool was_shaped_by(double end) const;

private:
  struct Stretch {
    int steps;
    double step;                 ///< s
    double end;                  ///< s
    bool lands;                  ///< On an output time.
    double next_input_step = 0;  ///< s
  };

  [[nodiscard]] double next_output(double time) const;
  /// s: the least of the components' limits. It warns of those that a fixed step passes.
  [[nodiscard]] double step_limit();
  [[nodiscard]] Stretch plan();
  /// Equal steps of at most `wanted` towards `stop`, and about `usual` of them at most.
  [[nodiscard]] Stretch divide(double stop, double wanted, int usual) const;
  /// Returns the largest of the stepper's errors. It gives up at the first that is above 1, or
  /// with a fixed step at the first that is not finite. It has none if it was `interrupted`.
  std::optional<double> take(const Stretch& stretch);
  void take_step(const Step& step, double end);
  /// Chooses the next step, and returns whether the stretch stands.
  bool judge(const Stretch& stretch, double error);
  void sample(double since);
  [[noreturn]] void report_instability(const Stretch& stretch);
  /// Tries ever shorter steps from the last good state. Returns 0 if none gets past `failed_at`.
  [[nodiscard]] double find_stable_step(double unstable, double failed_at);

  Experiment& experiment_;
  Model& model_;
  Member& stepper_;
  Sampler sampler_;
  Stability stability_;
  Readers readers_;
  State saved_;
  bool automatic_;
  bool controls_error_;
  std::vector<double> intervals_;  ///< s: the loop lands on all multiples of each.
  double longest_step_;            ///< s
  double& wanted_step_;            ///< s
  double& last_step_;              ///< s
  double& input_step_;             ///< s: the longest that the inputs' last changes allow.
  double& calm_;                   ///< Stretches since the last roll-back.
  double& steps_;
  double& rollbacks_;
  double& stopped_;
  std::int64_t taken_ = 0;
  double profiled_seconds_ = 0;
  std::map<const Member*, double> sampling_seconds_;
};

}  // namespace chyle
