#pragma once

#include <Eigen/Core>
#include <array>

// Whatever depends on the dimension is compiled once for each, from one source. The 3D build has a
// namespace of its own, so that a process may hold both. What differs is in sibling files.
// clang-format off
#if defined(CHYLE_3D)
#define CHYLE_DIMENSIONS 3
#define CHYLE_SPACE chyle::inline d3
#define CHYLE_SIBLING(name) <chyle/3d/name>  // NOLINT(bugprone-macro-parentheses)
#define CHYLE_SPACE_ABI ", 3D"
#else
#define CHYLE_DIMENSIONS 2
#define CHYLE_SPACE chyle
#define CHYLE_SIBLING(name) <chyle/flat/name>  // NOLINT(bugprone-macro-parentheses)
#define CHYLE_SPACE_ABI ""
#endif
// clang-format on

namespace CHYLE_SPACE {

inline constexpr int dimensions = CHYLE_DIMENSIONS;

using Vector = Eigen::Matrix<double, dimensions, 1>;
using Matrix = Eigen::Matrix<double, dimensions, dimensions>;

/// One vector for each point: `col(k)` is point k's. All x lie together, then all y, and so on.
using Vectors = Eigen::Matrix<double, dimensions, Eigen::Dynamic, Eigen::RowMajor>;

/// Of a cell or a face, along each axis.
using Index = std::array<int, dimensions>;

/// 0 for x, 1 for y, and in 3D 2 for z.
inline constexpr Index axes = [] {
  Index all{};
  for (int axis = 0; axis < dimensions; ++axis) {
    all[axis] = axis;
  }
  return all;
}();

[[nodiscard]] constexpr const char* axis_name(int axis) { return std::array{"x", "y", "z"}[axis]; }

/// The index that lies `by` further along an axis.
[[nodiscard]] constexpr Index shifted(Index index, int axis, int by) {
  for (const int each : axes) {  // a loop of known length leaves the index in registers
    index[each] += each == axis ? by : 0;
  }
  return index;
}

}  // namespace CHYLE_SPACE
