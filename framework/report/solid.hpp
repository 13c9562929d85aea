#pragma once

#include "report/frame_bytes.hpp"

namespace chyle {

/// The structures and tracers of a 3D run, packed for a page. page/solid_frames.js unpacks them.
struct Solid {
  struct Frame {
    double time = 0;
    std::size_t points = 0;                        ///< The tracers come last, and come and go.
    std::array<std::array<float, 2>, 3> ranges{};  ///< m, along each axis.
    PointValues point_values;
    Spool::Blob bytes;  ///< Their x, y and z, and then their values.
  };

  std::size_t points = 0;  ///< Of structures,
  std::size_t triangles = 0;
  std::size_t segments = 0;
  /// Deflated 32-bit integers: each point's structure, each triangle's corners, each segment's
  /// ends.
  Spool::Blob mesh;
  std::vector<Frame> frames;
  std::string damage;  ///< Why some frame was skipped, if any was.
};

/// Evenly chosen frames from a run's fields/, with the last, in about `most_bytes` or fewer. A flat
/// run has none, and nor has one with no points.
[[nodiscard]] Solid read_solid(const std::filesystem::path& fields, std::size_t most_bytes,
                               Spool& spool);

}  // namespace chyle
