#include <chyle/bins.hpp>

#include <algorithm>
#include <bit>
#include <utility>

namespace chyle {

Bins::Bins(const Grid& grid, int capacity)
    : period_(grid.x.periodic() ? grid.x.cells : 0, grid.y.periodic() ? grid.y.cells : 0),
      heads_(std::bit_ceil(2U * capacity + 1)),
      entries_(capacity) {}

void Bins::fill(const std::vector<Vector>& places, int count, double reach) {
  reach_ = reach;
  count_ = count;
  width_.setConstant(reach);
  for (const int direction : {0, 1}) {
    if (period_[direction] > 0) {
      bins_[direction] = static_cast<int>(std::clamp(period_[direction] / reach, 3.0, 1e6));
      width_[direction] = period_[direction] / bins_[direction];
    }
  }
  std::ranges::fill(heads_, -1);
  for (int k = 0; k < count; ++k) {
    Entry& entry = entries_[k] = locate(places[k]);
    entry.next = std::exchange(heads_[slot(entry.i, entry.j)], k);
  }
}

Bins::Entry Bins::locate(Vector place) const {
  const auto bin = [&](int direction) {
    if (const double period = period_[direction]; period > 0) {
      place[direction] -= period * std::floor(place[direction] / period);
    }
    const double index = std::floor(place[direction] / width_[direction]);
    return wrapped(index > -1e9 ? static_cast<int>(std::min(index, 1e9)) : 0, direction);
  };
  const int i = bin(0);
  const int j = bin(1);
  return {place, i, j, -1};
}

}  // namespace chyle
