#include <chyle/plugin.hpp>

#include "moving_tether.hpp"
#include "schedule.hpp"

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Muscles and their timing";
  registry.add<chyle::FormulaSchedule>("formula_schedule", "Each unit's activity, from a formula.");
  registry.job = "Holding and moving bodies";
  registry.add<chyle::MovingTether>("moving_tether",
                                    "Pulls points towards targets that follow formulas.");
}
