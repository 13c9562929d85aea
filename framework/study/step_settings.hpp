#pragma once

#include <functional>

#include "config/config.hpp"
#include "kernel/experiment.hpp"
#include "study/study.hpp"

/// What the studies of grids and of methods share, to put a config on a shorter step.
namespace chyle {

/// With an empty `unit`, a pure number.
[[nodiscard]] Value number_value(double number, const std::string& unit);

/// As if it had been given by --set.
[[nodiscard]] Assignment assign(const std::string& key, Value value);

/// The text of a key's value; empty if the config leaves the key out.
[[nodiscard]] std::string text_at(const Config& config, const std::string& key);

/// A key's value times `by`, in the unit that it was typed in. `own` is the value in `unit`.
[[nodiscard]] Assignment scaled(const Config& config, const std::string& key, double own, double by,
                                const std::string& unit);

/// Calls `visit(key, value, highest)` for each of the stepper's settings that ends in "tolerance".
void for_each_tolerance(const Config& config, const Type& stepper,
                        const std::function<void(const std::string&, double, double)>& visit);

/// Calls `visit(key, seconds)` for each time by which a source lags behind the step.
void for_each_lag(const Config& config, const Experiment& experiment,
                  const std::function<void(const std::string&, double)>& visit);

}  // namespace chyle
