#include <chyle/coupling.hpp>

namespace CHYLE_SPACE {

std::unique_ptr<Markers> round_markers(const Grid& /*grid*/, Team& /*team*/,
                                       std::unique_ptr<Markers> flat, int /*capacity*/,
                                       const RoundOptions& /*options*/) {
  return flat;  // a 3D box is never round
}

}  // namespace CHYLE_SPACE
