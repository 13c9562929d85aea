#pragma once

#include <hwy/cache_control.h>
#include <sys/mman.h>

#include <chyle/field.hpp>
#include <cstdlib>

#include "loops.hpp"

namespace chyle {

[[nodiscard]] inline int round_up(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// A field's modes, by x, then z, and then y. It is left unset, so that it takes no memory unused.
template <class Real>
class Spectrum {
public:
  explicit Spectrum(const std::array<AxisTables<Real>, 3>& tables)
      : row_(tables[1].padded),
        // An odd number of cache lines, so that a slab's rows spread over all sets of the cache.
        plane_((row_ * tables[2].count + 2 * line - 1) / (2 * line) * (2 * line) + line) {
    constexpr std::size_t huge_page = 2 << 20;
    const std::size_t bytes = sizeof(Real) * plane_ * (tables[0].count + 1);
    const std::size_t page = bytes > 2 * huge_page ? huge_page : 64;
    values_.reset(static_cast<Real*>(std::aligned_alloc(page, (bytes + page - 1) / page * page)));
    if (!values_) {
      throw std::bad_alloc();
    }
    if (page == huge_page) {  // a slab has a row on every plane, and so would use a page for each
      madvise(values_.get(), bytes, MADV_HUGEPAGE);
    }
  }

  [[nodiscard]] Rows<Real> plane(int along_x) const {
    return {values_.get() + along_x * plane_, row_};
  }
  [[nodiscard]] Rows<Real> slab(int along_z) const {
    return {values_.get() + along_z * row_, plane_};
  }

private:
  struct Free {
    void operator()(Real* values) const { std::free(values); }
  };

  static constexpr std::ptrdiff_t line = 64 / sizeof(Real);

  std::ptrdiff_t row_;
  std::ptrdiff_t plane_;
  std::unique_ptr<Real, Free> values_;
};

/// Takes fields, and planes of values, to their modes and back. Each call names the member of the
/// team whose work space it uses.
template <class Real>
class BoxTransform {
public:
  BoxTransform(const Grid& grid, int members)
      : grid_(grid), streams_(static_cast<double>(grid.cells()) * sizeof(Real) > 3e6) {
    int longest = 0;
    int widest = 0;
    for (const int axis : axes) {
      arrange(axis);
      for (const int kind : {0, 1, 2, 3}) {
        plans_.emplace_back(grid.axis(axis), tables[axis].slots, kind / 2 == 1, kind % 2 == 1);
        longest = std::max(longest, plans_.back().length);
      }
      widest = std::max(widest, round_up(tables[axis].padded + 1, loops.width));
    }
    const auto area = [&](int first, int second) {
      return std::int64_t{tables[first].padded} * stride_of(second);
    };
    const auto half = std::max({area(1, 2), tables[1].channels > 0 ? area(0, 2) : 0,
                                tables[2].channels > 0 ? area(1, 0) : 0});
    spaces_.resize(members, {Aligned<Real>::Zero(2 * longest * loops.width),
                             Aligned<Real>::Zero(widest * loops.width), Aligned<Real>::Zero(half)});
  }

  /// m: the unit of the tables' lengths.
  [[nodiscard]] double cell() const { return grid_.spacings().minCoeff(); }

  /// From values[first][second] to modes[second][first], times a factor. The faces across
  /// `crossing` are those that hold the values.
  void plane_to_modes(int first, int second, int crossing, Rows<const Real> values, Real factor,
                      Rows<Real> modes, int member, bool streams = false,
                      const Real* next = nullptr) {
    auto& [work, tile, halfway] = spaces_[member];
    const Rows<Real> block{tile.data(), loops.width};
    const Rows<Real> half{halfway.data(), stride_of(second)};
    const int rows = end_of(first, crossing);
    const int columns = end_of(second, crossing);
    Portions ahead(next, rows * values.stride,
                   blocks_in(columns) + blocks_in(tables[first].padded));
    for (int column = 0; column < columns; column += loops.width) {
      Rows<const Real> from = values + column;
      if (const int left = columns - column; left < loops.width) {
        tile.setZero();
        copy(from, block, {0, rows}, left);
        from = block;
      }
      loops.transform(plan(first, crossing, true), from, half + column, work.data(), false,
                      ahead.next());
    }
    // The lines of a block share their rounding, so what is no value must be zero.
    std::fill(half[std::ssize(tables[first].slots)], half[tables[first].padded], Real{0});
    for (int slot = 0; slot < tables[first].padded; slot += loops.width) {
      loops.transpose({half[slot], half.stride}, block, loops.width, columns, factor);
      loops.transform(plan(second, crossing, true), block, modes + slot, work.data(), streams,
                      ahead.next());
    }
  }

  /// Along y and z, for a member's share of the planes.
  void planes_to_modes(const Field& field, Real factor, const Spectrum<Real>& spectrum,
                       const Team& team, int member) {
    const int crossing = static_cast<int>(field.location()) - 1;
    const auto view = field.view<Real>();
    const Range share = planes_of(crossing, team, member);
    for (int i = share.begin; i < share.end; ++i) {
      plane_to_modes(1, 2, crossing, {&view[{i, 0, 0}], view.line_stride}, factor,
                     spectrum.plane(i), member, streams_,
                     streams_ ? &view[{i + 1, 0, 0}] : nullptr);
    }
    hwy::FlushStream();
  }

  void planes_to_values(const Spectrum<Real>& spectrum, Real factor, Field& field, const Team& team,
                        int member) {
    auto& [work, tile, halfway] = spaces_[member];
    const int crossing = static_cast<int>(field.location()) - 1;
    const auto view = field.view<Real>();
    const Rows<Real> block{tile.data(), loops.width};
    const Rows<Real> half{halfway.data(), stride_of(2)};
    const Range rows{crossing == 1 ? grid_.y.first_free_face() : 0, end_of(1, crossing)};
    const int columns = end_of(2, crossing);
    const Range share = planes_of(crossing, team, member);
    for (int i = share.begin; i < share.end; ++i) {
      Portions ahead(streams_ ? spectrum.plane(i + 1).first : nullptr,
                     tables[1].padded * tables[2].count,
                     blocks_in(columns) + blocks_in(tables[1].padded));
      std::fill_n(block[0], loops.width, Real{0});
      std::fill(block[columns], block[round_up(columns, loops.width)], Real{0});
      for (int slot = 0; slot < tables[1].padded; slot += loops.width) {
        loops.transform(plan(2, crossing, false), spectrum.plane(i) + slot, block, work.data(),
                        false, ahead.next());
        loops.transpose(block, {half[slot], half.stride}, round_up(columns, loops.width),
                        loops.width, factor);
      }
      for (int column = 0; column < columns; column += loops.width) {
        const Rows<Real> to{&view[{i, 0, column}], view.line_stride};
        const bool whole = column + loops.width <= columns;
        loops.transform(plan(1, crossing, false), half + column, whole ? to : block, work.data(),
                        whole && streams_, ahead.next());
        if (!whole) {
          copy(block, to, rows, columns - column);
        }
      }
    }
    hwy::FlushStream();
  }

  /// Along x, in place. `next` is a slab that is needed soon.
  void transform_slab(Rows<Real> slab, int crossing, bool to_modes, int member,
                      Rows<const Real> next = {}) {
    const int blocks = blocks_in(tables[1].padded);
    const int rows = (tables[0].count + blocks - 1) / blocks;
    for (int n = 0; n < blocks; ++n) {
      const int count =
          streams_ && next.first != nullptr ? std::min(rows, tables[0].count - n * rows) : 0;
      constexpr std::ptrdiff_t size = sizeof(Real);
      const Ahead ahead = count > 0 ? Ahead{reinterpret_cast<const char*>(next[n * rows]),
                                            size * tables[1].padded, size * next.stride, count}
                                    : Ahead{};
      loops.transform(plan(0, crossing, to_modes), slab + n * loops.width, slab + n * loops.width,
                      spaces_[member].work.data(), false, ahead);
    }
  }

  const Loops<Real> loops = tuned_loops<Real>();
  std::array<AxisTables<Real>, 3> tables;

private:
  struct Space {
    Aligned<Real> work;
    Aligned<Real> tile;     ///< One block of lines.
    Aligned<Real> halfway;  ///< A plane that is in modes along its first axis alone.
  };

  /// Divides contiguous memory between some transforms, for them to fetch.
  struct Portions {
    Ahead portion;

    Portions(const Real* first, std::ptrdiff_t values, int count)
        : portion{reinterpret_cast<const char*>(first),
                  (values * static_cast<int>(sizeof(Real)) / count + 63) / 64 * 64, 0,
                  first != nullptr ? 1 : 0} {}

    Ahead next() {
      const Ahead own = portion;
      portion.first += portion.runs * portion.run;
      return own;
    }
  };

  static void copy(Rows<const Real> from, Rows<Real> to, Range rows, int count) {
    for (int row = rows.begin; row < rows.end; ++row) {
      std::copy_n(from[row], count, to[row]);
    }
  }

  [[nodiscard]] const LinePlan<Real>& plan(int axis, int crossing, bool to_modes) const {
    return plans_[4 * axis + (axis == crossing ? 2 : 0) + (to_modes ? 1 : 0)];
  }
  [[nodiscard]] int end_of(int axis, int crossing) const {
    return axis == crossing ? grid_.axis(axis).end_of_free_faces() : grid_.axis(axis).cells;
  }
  [[nodiscard]] int blocks_in(int count) const { return (count + loops.width - 1) / loops.width; }
  /// Of a halfway plane: an odd number of cache lines.
  [[nodiscard]] int stride_of(int axis) const {
    constexpr int line = 64 / sizeof(Real);
    return round_up(grid_.axis(axis).end_of_free_faces(), 2 * line) + line;
  }
  [[nodiscard]] Range planes_of(int crossing, const Team& team, int member) const {
    const Range share = team.share(end_of(0, crossing), member);
    return {std::max(share.begin, crossing == 0 ? grid_.x.first_free_face() : 0), share.end};
  }

  /// Orders an axis's modes by their channels. Along y, each channel has whole vectors.
  void arrange(int direction) {
    const Axis& axis = grid_.axis(direction);
    AxisTables<Real>& own = tables[direction];
    const bool low = grid_.no_slip({direction, 0});
    own.channels = (low ? 1 : 0) + (grid_.no_slip({direction, 1}) ? 1 : 0);
    for (const int channel : {0, 1}) {
      own.second = static_cast<int>(own.slots.size());
      std::ranges::copy_if(modes_of(axis), std::back_inserter(own.slots), [&](const Mode& mode) {
        return (own.channels == 2 ? mode.number % 2 : 0) == channel;
      });
      own.slots.resize(
          round_up(static_cast<int>(own.slots.size()), direction == 1 ? loops.width / 2 : 1));
    }
    own.count = static_cast<int>(own.slots.size());
    own.padded = round_up(own.count, loops.width);
    own.second = own.channels == 2 ? own.second : own.padded;
    own.wavenumbers = own.weights = Aligned<Real>::Zero(own.padded);
    for (int slot = 0; const Mode& mode : own.slots) {
      own.wavenumbers[slot] = static_cast<Real>(mode.wavenumber * cell());
      own.weights[slot++] =
          static_cast<Real>(std::sqrt(own.channels) * mode.centres(low ? 0.5 : axis.cells - 0.5));
    }
    own.squares = own.wavenumbers.square();
    own.slots.resize(direction == 1 ? own.padded : own.count);
  }

  Grid grid_;
  bool streams_;  ///< Whether fields are too large for the caches.
  std::vector<LinePlan<Real>> plans_;
  std::vector<Space> spaces_;
};

}  // namespace chyle
