#pragma once

#include "checks/net_forces.hpp"
#include "checks/shapes.hpp"
#include "kernel/experiment.hpp"
#include "walls.hpp"

namespace chyle {

/// The checks that hold for any model. They are a diagnostic that writes no series, so what they
/// find and remember rolls back and resumes with the state. docs/warnings.md gives their limits.
class Checks final : public Diagnostic {
public:
  /// Adds them to a wired model, and raises what is known before the run.
  static Checks& add_to(Experiment& experiment);

  explicit Checks(Experiment& experiment);

  void sample(Sample& /*sample*/) override {}
  void evolve(double length) override;

  void add_doubts(std::vector<Warning>& doubts) const override;

  /// Looks at the steps since the last inspection, and judges the run as a whole.
  void finish();

private:
  void inspect();

  Model& model_;
  bool fixed_step_;
  int every_;  ///< Steps between inspections, once the run is under way.
  std::vector<Fibres> fibres_;
  std::vector<Shape> shapes_;
  Walls walls_;
  NetForces net_forces_;
  double& steps_since_;  ///< The last inspection.
  double& seconds_since_;
  double& steps_;
};

}  // namespace chyle
