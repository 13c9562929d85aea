#pragma once

#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

/// The keys by which a diagnostic learns the length of a cycle.
struct CycleSettings {
  const Schedule* schedule = nullptr;
  double period = 0;

  void declare(Schema& schema);

  /// s; 0 if neither key is given.
  [[nodiscard]] double length() const;
};

/// The same, for a diagnostic whose cycles may be the beats of a schedule that has no clock.
struct BeatSettings : CycleSettings {
  double beat_above = 0;

  void declare(Schema& schema);
};

/// Statistics of some quantities over each whole cycle, from a diagnostic's samples. They are part
/// of the State. A diagnostic may have one of these.
class Cycles {
public:
  enum Statistic : std::uint8_t { mean, lowest, highest, change };

  /// With a period of 0, no cycle ever ends.
  Cycles(Setup& setup, double period, int quantities);

  /// A beat lasts from one rise of the middle unit's activity through `beat_above` to the next.
  Cycles(Setup& setup, const BeatSettings& settings, int quantities);

  /// Takes the quantities' values at the state's time. Means are by the trapezoidal rule.
  void add(std::span<const double> values);

  /// The same from evolve(), for results that do not depend on the samples. add() is still due.
  void add_step(std::span<const double> values);

  /// From evolve(), if only some quantities can be read after every step: for their extremes alone.
  void note_extreme(int quantity, double value);

  /// Whether any cycle can end.
  [[nodiscard]] bool active() const { return period_ > 0 || beats_ != nullptr; }
  /// s; 0 for beats.
  [[nodiscard]] double period() const { return period_; }
  /// s: when a cycle began, up to the one under way. It is NaN before the first beat.
  [[nodiscard]] double start(int cycle) const;
  /// s
  [[nodiscard]] double length(int cycle) const {
    return beats_ != nullptr ? start(cycle + 1) - start(cycle) : period_;
  }
  /// s: how far into its cycle a time is.
  [[nodiscard]] double phase(double time) const;
  /// The whole cycles so far.
  [[nodiscard]] int count() const;
  [[nodiscard]] double of(Statistic statistic, int cycle, int quantity) const;

  /// Adds the result `name`, the last whole cycle's, and `name_cycles`, each cycle's; or, before
  /// the first cycle ends, a warning in their place. `value(cycle)` gives it.
  void report(Results& results, const Result& like, const std::function<double(int)>& value) const;

  /// The same for a list of `size` values in each cycle, from `value(cycle, index)`.
  void report(Results& results, const Result& like, int size,
              const std::function<double(int, int)>& value) const;

private:
  /// Whether a beat began since the last values, and when.
  std::optional<double> find_onset();
  /// Takes the line from the last values to these, as far as the time `until`.
  void extend(std::span<const double> values, double until, bool reached);
  void begin_cycle();
  void doubt(Results& results) const;

  const State& state_;
  double period_;
  int quantities_;
  std::vector<double>& last_;     ///< The last sample's values, and then its time.
  std::vector<double>& records_;  ///< [cycle][quantity][statistic], with the cycle under way.
  double& widest_gap_;            ///< s, between any two values.
  const Schedule* beats_ = nullptr;
  double threshold_ = 0;
  std::vector<double>* onsets_ = nullptr;  ///< s
  double* resting_ = nullptr;              ///< The last activity between beats; NaN within one.
  std::string name_;
};

/// "name_1", "name_2" and so on, as columns of a diagnostic. Returns their names.
std::vector<std::string> add_numbered_columns(Output& output, const std::string& name, int count,
                                              const std::string& unit);

}  // namespace CHYLE_SPACE
