// A quantity or a formula, and the unit that is due, parted by a form feed.
#include <cmath>

#include "config/config.hpp"
#include "harness.hpp"

void fuzz(const std::string& bytes) {
  const auto parts = split(bytes, 2);
  const auto formula = chyle::notation().formula({parts[0]}, parts[1], {"x", "y", "t"});
  const double value = formula(0.5, -2, 3);
  require([&] { return !formula.used.empty() || std::isfinite(value); });
}
