#pragma once

#include <chyle/sensors.hpp>
#include <chyle/sites.hpp>
#include CHYLE_SIBLING(cell_records.hpp)
#include CHYLE_SIBLING(sections.hpp)

namespace CHYLE_SPACE {

/// What the flow carries of a scalar through some faces, or with none the flow itself; and what
/// diffuses through them. They are estimates from its present values.
[[nodiscard]] double carried_through(std::span<const FaceShare> faces, const VectorField& velocity,
                                     const Scalar* scalar);
[[nodiscard]] double diffused_through(std::span<const FaceShare> faces, const Scalar& scalar);

/// The units in which a gauge may show a flow.
[[nodiscard]] inline std::vector<std::string> flow_units() {
  return {"m^3/s", "L/min", "mL/s", "mL/min", "µL/s", "µL/min", "µL/hr", "uL/s", "uL/min", "uL/hr"};
}

/// The unit of the volume that flows in one of them.
[[nodiscard]] inline std::string volume_unit(const std::string& flow_unit) {
  return flow_unit.substr(0, flow_unit.find('/'));
}

/// The index in Model::ports of the source that `setting` names, or an InputError.
[[nodiscard]] int port_named(const Setup& setup, const std::string& setting,
                             const std::string& source);

/// Refuses `setting` if one of its places is outside the domain.
void require_inside(const Setup& setup, const std::string& setting, const Sites& sites);

/// The same, and if they do not make pairs of two different ends.
void require_pairs(const Setup& setup, const std::string& setting, const Sites& ends);

}  // namespace CHYLE_SPACE
