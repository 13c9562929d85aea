// A quantity, a formula or a relation, and the unit that is due, parted by a form feed.
#include <array>
#include <cmath>

#include "config/config.hpp"
#include "harness.hpp"

void fuzz(const std::string& bytes) {
  const auto parts = split(bytes, 2);
  if (parts[0].starts_with('=')) {
    const auto relation =
        chyle::notation().relation({parts[0]}, parts[1], {{"c", "mM"}, {"t", "s"}});
    static_cast<void>(relation(std::array{0.5, 3.0}));
    return;
  }
  const auto formula = chyle::notation().formula({parts[0]}, parts[1], {"x", "y", "t"});
  const double value = formula(0.5, -2, 3);
  require([&] { return !formula.used.empty() || std::isfinite(value); });
}
