#pragma once

#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// For the active points, each of which meets the fluid where it is.
[[nodiscard]] inline std::unique_ptr<Markers> point_markers(Model& model) {
  return model.only(Kind::coupling).as<Coupling>().make_markers(model.points.active());
}

}  // namespace CHYLE_SPACE
