#pragma once

#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

/// For each point, whether it is one of a surface in 3D, and so stands for an area.
[[nodiscard]] inline std::vector<bool> on_surfaces(const Points& points) {
  std::vector<bool> found(points.size());
  for (const std::string& name : points.structures()) {
    for (const Triangle& triangle : points.regions().at(name).triangles) {
      for (const int k : triangle) {
        found[k] = dimensions == 3;
      }
    }
  }
  return found;
}

/// The springs that hold points: for each length of a curve, or each area of a surface.
struct HoldingStiffness {
  double per_length = 0;
  Formula per_area;

  void declare(Schema& schema) {
    Setting& own = schema.add("stiffness", per_length, "N/m^2", "Per length of curve.").at_least(0);
    if (dimensions == 3) {
      own.optional();
      schema
          .add("per_area", per_area, "N/m^3",
               "In its place, for a surface. Where it is 0, points are free.")
          .of_place()
          .at_least(0)
          .optional();
    }
  }

  /// N/m, for each point of a region in its order.
  [[nodiscard]] std::vector<double> springs(const Setup& setup, const Region& on) const {
    const Points& points = setup.points();
    const std::vector<bool> surface = on_surfaces(points);
    std::vector<double> found;
    std::vector<double> by_point(points.size());
    for (const int k : on) {
      if (const char* key = surface[k] ? "per_area" : "stiffness"; !setup.has(key)) {
        setup.reject(key, surface[k] ? "is missing. A surface is held by a stiffness for each area."
                                     : "is missing.");
      }
      const double each = surface[k] ? evaluate_at(per_area, points.start(k), 0) : per_length;
      if (!(each >= 0 && std::isfinite(each))) {
        setup.reject("per_area", "is negative or not finite at " +
                                     setup.grid().in_words(points.start(k)) + ".");
      }
      found.push_back(by_point[k] = each * points.length(k));
    }
    for (const auto& [originals, first, signs] : points.reflections()) {
      for (int k = originals.begin; k < originals.end && per_area.evaluate; ++k) {
        if (std::abs(by_point[k] - by_point[first + k - originals.begin]) >
            1e-6 * by_point[k] + 1e-300) {
          setup.reject("per_area", "is not symmetric. " + setup.grid().symmetry_advice());
        }
      }
    }
    return found;
  }
};

}  // namespace CHYLE_SPACE
