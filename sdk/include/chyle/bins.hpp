#pragma once

#include <chyle/grid.hpp>
#include <cmath>
#include <vector>

namespace chyle {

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
      for (const auto& [di, dj] : {std::pair{0, 0}, {0, 1}, {1, -1}, {1, 0}, {1, 1}}) {
        const int i = wrapped(own.i + di, 0);
        const int j = wrapped(own.j + dj, 1);
        for (int b = di == 0 && dj == 0 ? own.next : heads_[slot(i, j)]; b >= 0;
             b = entries_[b].next) {
          if (entries_[b].i == i && entries_[b].j == j) {
            const Vector apart = nearest_image(entries_[b].place - own.place, period_);
            if (apart.squaredNorm() <= reach_ * reach_) {
              visit(a, b, apart);
            }
          }
        }
      }
    }
  }

  /// Calls `visit(a, apart)` for each place in the nine bins round another, and so for all that are
  /// within reach of it.
  template <class Visit>
  void for_each_near(const Vector& place, const Visit& visit) const {
    const Entry own = locate(place);
    for (int n = 0; n < 9; ++n) {
      const int i = wrapped(own.i + n / 3 - 1, 0);
      const int j = wrapped(own.j + n % 3 - 1, 1);
      for (int a = heads_[slot(i, j)]; a >= 0; a = entries_[a].next) {
        if (entries_[a].i == i && entries_[a].j == j) {
          visit(a, nearest_image(entries_[a].place - own.place, period_));
        }
      }
    }
  }

private:
  struct Entry {
    Vector place;  ///< Within the box, along a periodic axis.
    int i;
    int j;
    int next;  ///< In the same slot, or -1.
  };

  [[nodiscard]] Entry locate(Vector place) const;

  [[nodiscard]] int wrapped(int index, int direction) const {
    const int count = bins_[direction];
    return count == 0 ? index : index < 0 ? index + count : index >= count ? index - count : index;
  }

  [[nodiscard]] std::size_t slot(int i, int j) const {
    return (static_cast<unsigned>(i) * 40'503U + static_cast<unsigned>(j)) & (heads_.size() - 1);
  }

  Vector period_;              ///< 0 along an axis that is not periodic.
  std::array<int, 2> bins_{};  ///< In one period; likewise 0.
  Vector width_;
  double reach_ = 0;
  int count_ = 0;
  std::vector<int> heads_;  ///< A hash table, whose size is a power of two.
  std::vector<Entry> entries_;
};

}  // namespace chyle
