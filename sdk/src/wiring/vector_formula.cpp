#include <chyle/vector_formula.hpp>

namespace CHYLE_SPACE {

namespace {

/// `levels` are what each component is on its own mirror.
void require_even_and_odd(const Setup& setup, const std::string& setting,
                          const VectorFormula& formula, const Places& places,
                          const Vector& levels) {
  const Grid& grid = setup.grid();
  for (const Vector& at : places) {
    if (!evaluate(formula, at, 0).allFinite()) {
      setup.reject(setting, "is not finite at " + grid.in_words(at) + " at the start.");
    }
  }
  for (const int axis : axes) {
    const int times = !grid.mirrors(axis) ? 0 : uses(formula, "t") ? 24 : 1;
    for (int n = 0; n < times; ++n) {
      const double time = n == 0 ? 0 : 1e-6 * std::exp(n);
      double size = 0;
      double flaw = 0;
      for (const Vector& at : places) {
        const Vector own = evaluate(formula, at, time);
        Vector image = evaluate(formula, mirror_image(grid, at, axis), time);
        image[axis] = 2 * levels[axis] - image[axis];
        size = std::max(size, own.norm());
        flaw = std::max(flaw, (own - image).norm());
      }
      if (flaw > 1e-8 * size) {
        setup.reject(setting, "is not symmetric about the midline. " + grid.symmetry_advice());
      }
    }
  }
}

}  // namespace

void require_usable(const Setup& setup, const std::string& setting, const VectorFormula& formula,
                    const Places& places, double y_on_midline) {
  require_even_and_odd(setup, setting, formula, places, y_on_midline * Vector::Unit(1));
}

void require_usable_place(const Setup& setup, const std::string& setting,
                          const VectorFormula& formula, const Places& places) {
  require_even_and_odd(setup, setting, formula, places, setup.grid().middle());
}

}  // namespace CHYLE_SPACE
