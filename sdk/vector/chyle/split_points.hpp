#pragma once

#include <algorithm>
#include <chyle/model.hpp>

namespace chyle {

/// The columns of a range of points.
auto part(auto& vectors, Range range) {
  return vectors.middleCols(range.begin, range.end - range.begin);
}

/// Calls `body(range)` on each thread for its share of the active points, and then for their
/// images. So a point stays in one core's cache, whether or not a loop takes in the images.
template <class Body>
void split_points(Model& model, const Body& body) {
  const int active = model.points.active();
  const int images = model.points.size() - active;
  model.team.split(active, [&](Range share) {
    body(share);
    body(Range{active + std::min(share.begin, images), active + std::min(share.end, images)});
  });
}

}  // namespace chyle
