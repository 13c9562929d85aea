#pragma once

#include <chyle/grid.hpp>
#include <cmath>
#include <vector>

namespace CHYLE_SPACE {

/// Finds which places lie near each other, through periodic edges too, at a cost in proportion to
/// their number. Places and distances are in cells.
class Bins {
public:
  /// It allocates here alone.
  Bins(const Grid& grid, int capacity);

  /// Sorts the first `count` places into bins that are at least `reach` wide.
  void fill(const std::vector<Vector>& places, int count, double reach);

  /// Calls `visit(a, b, apart)` once for each pair within reach. `apart` goes from a to the nearest
  /// periodic image of b.
  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    for (int a = 0; a < count_; ++a) {
      const Entry& own = entries_[a];
      // The bin itself and half of those round it, so that each pair of bins meets once.
      for (int n = around / 2; n < around; ++n) {
        const Index bin = neighbour(own.bin, n);
        for (int b = n == around / 2 ? own.next : heads_[slot(bin)]; b >= 0; b = entries_[b].next) {
          if (entries_[b].bin == bin) {
            const Vector apart = nearest_image(entries_[b].place - own.place, period_);
            if (apart.squaredNorm() <= reach_ * reach_) {
              visit(a, b, apart);
            }
          }
        }
      }
    }
  }

  /// Calls `visit(a, apart)` for each place in the bins round another, and so for all that are
  /// within reach of it.
  template <class Visit>
  void for_each_near(const Vector& place, const Visit& visit) const {
    const Entry own = locate(place);
    for (int n = 0; n < around; ++n) {
      const Index bin = neighbour(own.bin, n);
      for (int a = heads_[slot(bin)]; a >= 0; a = entries_[a].next) {
        if (entries_[a].bin == bin) {
          visit(a, nearest_image(entries_[a].place - own.place, period_));
        }
      }
    }
  }

private:
  static constexpr int around = dimensions == 2 ? 9 : 27;  ///< Bins, with the middle one.

  struct Entry {
    Vector place;  ///< Within the box, along a periodic axis.
    Index bin;
    int next;  ///< In the same slot, or -1.
  };

  [[nodiscard]] Index neighbour(Index bin, int n) const {
    for (int axis = dimensions - 1; axis >= 0; --axis, n /= 3) {
      bin[axis] = wrapped(bin[axis] + n % 3 - 1, axis);
    }
    return bin;
  }

  [[nodiscard]] Entry locate(Vector place) const;

  [[nodiscard]] int wrapped(int index, int direction) const {
    const int count = bins_[direction];
    return count == 0 ? index : index < 0 ? index + count : index >= count ? index - count : index;
  }

  [[nodiscard]] std::size_t slot(const Index& bin) const {
    unsigned hash = 0;
    for (const int index : bin) {
      hash = hash * 40'503U + static_cast<unsigned>(index);
    }
    return hash & (heads_.size() - 1);
  }

  Vector period_;  ///< 0 along an axis that is not periodic.
  Index bins_{};   ///< In one period; likewise 0.
  Vector width_;
  double reach_ = 0;
  int count_ = 0;
  std::vector<int> heads_;  ///< A hash table, whose size is a power of two.
  std::vector<Entry> entries_;
};

}  // namespace CHYLE_SPACE
