#include <chyle/plugin.hpp>

#include "ellipse.hpp"
#include "parametric_curve.hpp"

CHYLE_PLUGIN(registry) {
  registry.job = "Curves and solids";
  registry.add<chyle::Ellipse>("ellipse", "A closed curve. Landmark: centre.");
  registry.add<chyle::ParametricCurve>(
      "parametric_curve", "A curve, or a row of them, from formulas. Regions: start, end.");
}
