#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// How many segments a curve has. The number follows the grid, so that refining changes no key
/// here.
struct Resolution {
  int segments = 0;
  double for_spacing = 0;

  void declare(Schema& schema, const char* help) {
    schema.add("segments", segments, help).at_least(2).optional();
    schema
        .add("for_spacing", for_spacing, "m",
             "The grid for which `segments` holds; on others it is scaled.")
        .positive()
        .optional();
  }

  /// By default, points lie half a cell apart. `stretch` is how much longer the curve is than the
  /// one that `segments` was counted for.
  [[nodiscard]] int on(const Setup& setup, double length, double stretch = 1) const {
    const double spacing = std::min(setup.grid().x.spacing, setup.grid().y.spacing);
    const double count = segments == 0
                             ? 2 * length / spacing
                             : stretch * segments * (for_spacing > 0 ? for_spacing / spacing : 1);
    if (count > Points::limit) {
      setup.reject("segments",
                   "is past the limit of " + std::to_string(Points::limit) + " points.");
    }
    return std::max(2, static_cast<int>(std::lround(count)));
  }
};

}  // namespace chyle
