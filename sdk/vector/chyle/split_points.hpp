#pragma once

#include <algorithm>
#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// The columns of a range of points.
auto part(auto& vectors, Range range) {
  return vectors.middleCols(range.begin, range.end - range.begin);
}

/// The images that one reflection has of a range of active points.
inline Range images_of(Range share, const Points::Reflection& reflection) {
  const auto [begin, end] = reflection.originals;
  const int shift = reflection.first - begin;
  return {std::clamp(share.begin, begin, end) + shift, std::clamp(share.end, begin, end) + shift};
}

/// Calls `body(range)` on each thread for its share of the active points, and then for their
/// images. So a point stays in one core's cache, whether or not a loop takes in the images.
template <class Body>
void split_points(Model& model, const Body& body) {
  model.team.split(model.points.active(), [&](Range share) {
    body(share);
    for (const Points::Reflection& reflection : model.points.reflections()) {
      body(images_of(share, reflection));
    }
  });
}

}  // namespace CHYLE_SPACE
