#pragma once

#include "config/config.hpp"
#include "kernel/experiment.hpp"
#include "run/acceptances.hpp"
#include "store/findings.hpp"

namespace chyle {

class Checks;

/// Gathers a run's results and warnings, and sets apart those that its config accepts.
class Review {
public:
  /// Adds the checks to the model. Throws an InputError if [accept] is not well formed.
  Review(const Config& config, Experiment& experiment);

  [[nodiscard]] const Acceptances& acceptances() const { return acceptances_; }

  /// Has the checks look at the last steps too.
  void finish();

  /// The warnings in the state alone, with no results.
  [[nodiscard]] Findings warnings() const;

  /// Only a finished run is warned that its results drift, or that it had no whole cycle.
  /// In a failed run, a diagnostic that throws is passed over, so that there is still a summary.
  [[nodiscard]] Findings findings(bool finished, bool failed = false) const;

private:
  void add(Findings& findings, const Warning& warning) const;

  const Experiment& experiment_;
  Acceptances acceptances_;
  Checks& checks_;
};

}  // namespace chyle
