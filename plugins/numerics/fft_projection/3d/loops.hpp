#pragma once

#include <chyle/team.hpp>

#include "line_plan.hpp"

namespace chyle {

template <class Real>
using Aligned = Eigen::ArrayX<Real>;  // to 64 bytes

/// Rows of values, each `stride` after the last.
template <class Real>
struct Rows {
  Real* first = nullptr;
  std::ptrdiff_t stride = 0;

  Real* operator[](std::ptrdiff_t row) const { return first + row * stride; }
  /// The same rows, from a later column on.
  Rows operator+(std::ptrdiff_t columns) const { return {first + columns, stride}; }
  operator Rows<const Real>() const { return {first, stride}; }
};

/// Memory that is needed soon, which a transform fetches bit by bit while it computes.
struct Ahead {
  const char* first = nullptr;
  std::ptrdiff_t run = 0;     ///< Bytes that are contiguous,
  std::ptrdiff_t stride = 0;  ///< and from one such run to the next.
  int runs = 0;
};

/// One axis's modes as the tuned solver orders them, with lengths in units of the finest cell.
///
/// The layers beside an axis's walls act on each mode through one of two channels: their sum and
/// their difference, which are for the even and the odd modes. A single wall has one channel.
template <class Real>
struct AxisTables {
  std::vector<Mode> slots;
  int count = 0;     ///< Of the slots,
  int padded = 0;    ///< and of whole blocks of them.
  int channels = 0;  ///< The number of its walls.
  int second = 0;    ///< The first slot of the second channel, or else `padded`.
  Aligned<Real> wavenumbers;
  Aligned<Real> squares;
  Aligned<Real> weights;  ///< What a channel's layer adds to each mode, and reads of it.

  [[nodiscard]] int channel(int slot) const { return slot < second ? 0 : 1; }
};

/// Where each wall's layers lie in one array. A layer holds the modes of the two other axes: those
/// of one along its rows, and of the other from row to row.
struct LayerLayout {
  static constexpr std::array lane_axes{1, 0, 1};
  static constexpr std::array row_axes{2, 2, 0};

  std::array<std::ptrdiff_t, 4> starts{};  ///< By the wall's axis; and then the end.
  std::array<std::ptrdiff_t, 3> widths{};
  std::array<int, 3> rows{};

  /// `part` is 0 for the component along the lanes' axis, and 1 for that along the rows'.
  [[nodiscard]] std::ptrdiff_t at(int axis, int channel, int part, int row) const {
    return starts[axis] + ((channel * rows[axis] + row) * 2 + part) * widths[axis];
  }
};

/// Some rows of the modes that share one mode along z. Each row has one mode along x, and all along
/// y. With k for the wavenumbers, each is solved by
///
///     (ratio + k^2) u - k p = force + friction,        k . u = source
template <class Real>
struct Slab {
  const std::array<AxisTables<Real>, 3>& tables;
  const LayerLayout& layout;
  Real ratio;
  int along_z;
  Range along_x;
  std::array<Rows<const Real>, 3> force =
      {};  ///< With none, it is friction alone, and u is not kept.
  std::array<Rows<Real>, 3> velocity = {};
  Rows<const Real> source = {};
  Rows<Real> pressure = {};
  const Real* friction = nullptr;
  Real* slip = nullptr;    ///< The velocity of the walls' layers is added to it,
  Real* slip_z = nullptr;  ///< and that of z's walls to this, since other slabs add to those too.
};

/// The vector code, for the processor at hand.
template <class Real>
struct Loops {
  int width;  ///< The lines that one transform takes: two vectors.
  /// `work` has room for twice the plan's length, in rows of that width. `to` may be `from`. What
  /// it `streams` to memory passes by the caches.
  void (*transform)(const LinePlan<Real>& plan, Rows<const Real> from, Rows<Real> to, Real* work,
                    bool streams, const Ahead& ahead);
  /// to[c][r] = factor * from[r][c], in whole vectors.
  void (*transpose)(Rows<const Real> from, Rows<Real> to, int rows, int columns, Real factor);
  void (*solve)(const Slab<Real>& slab);
};

template <class Real>
[[nodiscard]] Loops<Real> tuned_loops();

}  // namespace chyle
