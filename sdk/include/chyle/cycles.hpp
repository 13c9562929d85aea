#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// The keys by which a diagnostic learns the length of a cycle.
struct CycleSettings {
  const Schedule* schedule = nullptr;
  double period = 0;

  void declare(Schema& schema);

  /// s; 0 if neither key is given.
  [[nodiscard]] double length() const;
};

/// Statistics of some quantities over each whole cycle, from a diagnostic's samples. They are part
/// of the State. A diagnostic may have one of these.
class Cycles {
public:
  enum Statistic : std::uint8_t { mean, lowest, highest, change };

  /// With a period of 0, no cycle ever ends.
  Cycles(Setup& setup, double period, int quantities);

  /// Takes the quantities' values at the state's time. Means are by the trapezoidal rule.
  void add(std::span<const double> values);

  [[nodiscard]] double period() const { return period_; }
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
  void warn_if_none(Results& results) const;

  const State& state_;
  double period_;
  int quantities_;
  std::vector<double>& last_;     ///< The last sample's values, and then its time.
  std::vector<double>& records_;  ///< [cycle][quantity][statistic], with the cycle under way.
};

/// "name_1", "name_2" and so on, as columns of a diagnostic. Returns their names.
std::vector<std::string> add_numbered_columns(Output& output, const std::string& name, int count,
                                              const std::string& unit);

}  // namespace chyle
