#include <chyle/vector_formula.hpp>

namespace chyle {

void require_usable(const Setup& setup, const std::string& setting, const VectorFormula& formula,
                    const Places& places, double y_on_midline) {
  const Grid& grid = setup.grid();
  for (const Vector& at : places) {
    if (!evaluate(formula, at, 0).allFinite()) {
      setup.reject(setting, "is not finite at " + grid.in_words(at) + " at the start.");
    }
  }
  const int times = !grid.mirrored ? 0 : uses(formula, "t") ? 24 : 1;
  for (int n = 0; n < times; ++n) {
    const double time = n == 0 ? 0 : 1e-6 * std::exp(n);
    double size = 0;
    double flaw = 0;
    for (const Vector& at : places) {
      const Vector own = evaluate(formula, at, time);
      const Vector image = evaluate(formula, {at.x(), 2 * grid.midline() - at.y()}, time);
      size = std::max(size, own.norm());
      flaw =
          std::max(flaw, std::hypot(own.x() - image.x(), own.y() + image.y() - 2 * y_on_midline));
    }
    if (flaw > 1e-8 * size) {
      setup.reject(setting, "is not symmetric about the midline. " + grid.symmetry_advice());
    }
  }
}

}  // namespace chyle
