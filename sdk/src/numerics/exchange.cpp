#include <chyle/scalar.hpp>

namespace CHYLE_SPACE {

CellsAround::CellsAround(const Grid& grid, const Vector& position) : index(), weight() {
  const Vector folded = grid.folded(position);
  for (const int direction : axes) {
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

void Exchange::add(const Cell& cell) { add_at(cell.index(), cell.supply, cell.rate); }

void Exchange::add_at(const Index& cell, double supply, double rate) {
  int& place = places_[all_cells(grid_).number_of(cell)];
  if (place < 0) {
    place = static_cast<int>(cells_.size());
    cells_.push_back(Cell::of(cell));
  }
  cells_[place].supply += supply;
  cells_[place].rate += rate;
}

void Exchange::spread(const Vector& position, double supply, double rate) {
  const CellsAround around(grid_, position);
  for (int corner = 0; corner < 1 << dimensions; ++corner) {
    Index cell{};
    double weight = 1;
    for (const int axis : axes) {
      cell[axis] = around.index[axis][corner >> axis & 1];
      weight *= around.weight[axis][corner >> axis & 1];
    }
    const double volume =
        grid_.cell_size() * grid_.depth * grid_.weight_at(Location::centre, cell) * grid_.copies();
    if (const double share = weight / volume; share > 0) {
      add_at(cell, share * supply, share * rate);
    }
  }
}

void Exchange::clear() {
  for (const Cell& cell : cells_) {
    places_[all_cells(grid_).number_of(cell.index())] = -1;
  }
  cells_.clear();
}

}  // namespace CHYLE_SPACE
