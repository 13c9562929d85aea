#pragma once

#include "config/config.hpp"
#include "kernel/experiment.hpp"
#include "store/findings.hpp"

namespace chyle {

class Checks;

/// Gathers a run's results and warnings, and sets apart those that its config accepts.
class Review {
public:
  /// Adds the checks to the model. Throws an InputError if [accept] is not well formed.
  Review(const Config& config, Experiment& experiment);

  /// The config's reason for accepting a warning, or else nothing.
  [[nodiscard]] std::string reason_for(const Warning& warning) const;

  /// Has the checks look at the last steps too.
  void finish();

  /// The warnings in the state alone, with no results.
  [[nodiscard]] Findings warnings() const;

  /// Only a finished run is warned that its results drift, or that it had no whole cycle.
  /// In a failed run, a diagnostic that throws is passed over, so that there is still a summary.
  [[nodiscard]] Findings findings(bool finished, bool failed = false) const;

private:
  void accept(const std::string& code, const std::string& place, const SettingsTree& entry);

  struct Acceptance {
    std::string code;
    std::string place;  ///< Empty for any.
    std::string reason;
  };

  void add(Findings& findings, const Warning& warning) const;

  const Experiment& experiment_;
  std::vector<Acceptance> acceptances_;
  Checks& checks_;
};

}  // namespace chyle
