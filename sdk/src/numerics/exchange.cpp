#include <chyle/scalar.hpp>

namespace chyle {

CellsAround::CellsAround(const Grid& grid, const Vector& position) : index(), weight() {
  const Vector folded = grid.folded(position);
  for (const int direction : {0, 1}) {
    const Axis& axis = grid.axis(direction);
    double at = (folded[direction] - axis.origin) / axis.spacing - 0.5;
    at = axis.periodic() ? at - axis.cells * std::floor(at / axis.cells) : at;
    at = std::isfinite(at) ? std::clamp<double>(at, 0, axis.cells - (axis.periodic() ? 0 : 1)) : 0;
    const int low = std::min(static_cast<int>(at), axis.cells - 1);
    index[direction] = {low, (low + 1) % axis.cells};
    weight[direction] = {1 - (at - low), at - low};
  }
}

Exchange::Exchange(const Grid& grid) : grid_(grid), places_(grid.cells(), -1) {
  cells_.reserve(places_.size());  // untouched pages cost no memory
}

void Exchange::add(const Cell& cell) {
  int& place = places_[cell.i * grid_.y.cells + cell.j];
  if (place < 0) {
    place = static_cast<int>(cells_.size());
    cells_.push_back({cell.i, cell.j, 0, 0});
  }
  cells_[place].supply += cell.supply;
  cells_[place].rate += cell.rate;
}

void Exchange::spread(const Vector& position, double supply, double rate) {
  const auto [index, weight] = CellsAround(grid_, position);
  for (const int b : {0, 1}) {
    const int j = index[1][b];
    const double volume =
        grid_.cell_area() * grid_.depth * grid_.weight(Location::centre, j) * grid_.copies();
    for (const int a : {0, 1}) {
      if (const double share = weight[0][a] * weight[1][b] / volume; share > 0) {
        add({index[0][a], j, share * supply, share * rate});
      }
    }
  }
}

void Exchange::clear() {
  for (const Cell& cell : cells_) {
    places_[cell.i * grid_.y.cells + cell.j] = -1;
  }
  cells_.clear();
}

}  // namespace chyle
