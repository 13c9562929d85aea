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
  Vector width(reach, reach);
  for (const int direction : {0, 1}) {
    if (period_[direction] > 0) {
      bins_[direction] = static_cast<int>(std::clamp(period_[direction] / reach, 3.0, 1e6));
      width[direction] = period_[direction] / bins_[direction];
    }
  }
  std::ranges::fill(heads_, -1);
  for (int k = 0; k < count; ++k) {
    Vector place = places[k];
    std::array<int, 2> bin{};
    for (const int direction : {0, 1}) {
      if (const double period = period_[direction]; period > 0) {
        place[direction] -= period * std::floor(place[direction] / period);
      }
      const double index = std::clamp(std::floor(place[direction] / width[direction]), -1e9, 1e9);
      bin[direction] = wrapped(static_cast<int>(index), direction);
    }
    entries_[k] = {place, bin[0], bin[1], std::exchange(heads_[slot(bin[0], bin[1])], k)};
  }
}

}  // namespace chyle
