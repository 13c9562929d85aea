#include <chyle/plugin.hpp>

#include "fields.hpp"
#include "moving_tether.hpp"
#include "parametric_curve.hpp"
#include "schedule.hpp"

CHYLE_PLUGIN(registry) {
  registry.add<chyle::ParametricCurve>("parametric_curve",
                                       "A curve from formulas. Regions: start, end.");
  registry.add<chyle::FormulaSchedule>("formula_schedule", "Each unit's activity, from a formula.");
  registry.add<chyle::MovingTether>("moving_tether",
                                    "Pulls points towards targets that follow formulas.");
  registry.add<chyle::BodyForce>("body_force", "A force on all the fluid, from formulas.");
  registry.add<chyle::InitialVelocity>("initial_velocity", "The flow at the start, from formulas.");
}
