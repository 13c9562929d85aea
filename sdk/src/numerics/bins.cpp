#include <chyle/bins.hpp>

#include <algorithm>
#include <bit>
#include <utility>

namespace CHYLE_SPACE {

Bins::Bins(const Grid& grid, int capacity)
    : heads_(std::bit_ceil(2U * capacity + 1)), entries_(capacity) {
  for (const int axis : axes) {
    period_[axis] = grid.axis(axis).periodic() ? grid.axis(axis).cells : 0;
  }
}

void Bins::fill(const std::vector<Vector>& places, int count, double reach) {
  reach_ = reach;
  count_ = count;
  width_.setConstant(reach);
  for (const int direction : axes) {
    if (period_[direction] > 0) {
      bins_[direction] = static_cast<int>(std::clamp(period_[direction] / reach, 3.0, 1e6));
      width_[direction] = period_[direction] / bins_[direction];
    }
  }
  std::ranges::fill(heads_, -1);
  for (int k = 0; k < count; ++k) {
    Entry& entry = entries_[k] = locate(places[k]);
    entry.next = std::exchange(heads_[slot(entry.bin)], k);
  }
}

Bins::Entry Bins::locate(Vector place) const {
  Index bin{};
  for (const int direction : axes) {
    if (const double period = period_[direction]; period > 0) {
      place[direction] -= period * std::floor(place[direction] / period);
    }
    const double index = std::floor(place[direction] / width_[direction]);
    bin[direction] = wrapped(index > -1e9 ? static_cast<int>(std::min(index, 1e9)) : 0, direction);
  }
  return {place, bin, -1};
}

}  // namespace CHYLE_SPACE
