#pragma once

#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// For the active points. Those of surfaces meet the fluid all over their triangles.
[[nodiscard]] std::unique_ptr<Markers> point_markers(Model& model);

}  // namespace CHYLE_SPACE
