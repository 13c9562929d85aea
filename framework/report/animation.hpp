#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

#include "report/frame_bytes.hpp"

namespace chyle {

/// One output time, packed for a page. page/frames.js unpacks it.
struct Frame {
  double time = 0;
  std::array<int, 2> cells{};   ///< Of the picture, which may be coarser than the grid.
  std::array<double, 4> box{};  ///< Left, bottom, right and top, in metres.
  bool mirrored = false;        ///< If set, only the lower half of the rows is stored.
  std::string plane;            ///< Of a slice, such as "xz",
  double level = 0;             ///< and where that lies along the third axis, m.
  /// The least and the greatest of u, v, pressure and vorticity. A slice has those of its plane,
  /// and then the velocity across it.
  std::vector<std::array<float, 2>> ranges;
  /// Each scalar's name and unit, and its least and its greatest value in that unit.
  std::vector<std::tuple<std::string, std::string, std::array<double, 2>>> scalars;
  std::array<float, 4> point_box{};
  /// Runs of points: their structure; 0 for dots, 1 for a line, 2 for a polygon and 3 for
  /// triangles; and their number.
  std::vector<std::array<int, 3>> paths;
  PointValues point_values;
  /// Deflated. First a byte a cell for each field and scalar, then the low and the high bytes of
  /// the points' 16-bit x, and of their y, and then a byte a point for each of `point_values`,
  /// where 255 stands for "none". Every value is stored as its difference from the one before.
  Spool::Blob bytes;
};

struct Animation {
  std::vector<Frame> frames;  ///< For a 3D run, those of each slice in turn.
  std::size_t frames_in_folder = 0;
  std::string damage;  ///< Why some frame was skipped, if any was.
};

/// Evenly chosen frames from a run's fields/, with the last, in about `most_bytes` or fewer.
[[nodiscard]] Animation read_animation(const std::filesystem::path& fields, std::size_t most_bytes,
                                       Spool& spool);

}  // namespace chyle
