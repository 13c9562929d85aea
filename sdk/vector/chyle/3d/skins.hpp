#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// m, for a wall across each axis. It spreads a shear stress over layers with the weights w, and
/// moves with the same mean of them. So a flow beside it comes to rest half of sum w_i w_j |y_i -
/// y_j| before it. That is averaged over the wall's place in a cell.
[[nodiscard]] inline Vector skins_of(Model& model) {
  constexpr int offsets = 16;
  constexpr int layers = 2 * Grid::ghosts;
  const Grid& grid = model.grid;
  const Index middle{grid.x.cells / 2, grid.y.cells / 2, grid.z.cells / 2};
  const auto markers = model.only(Kind::coupling).as<Coupling>().make_markers(1);
  VectorField density(grid);
  Vector skins = Vector::Zero();
  for (int offset = 0; offset < offsets; ++offset) {
    markers->place(
        grid.place(Location::centre, middle) + ((offset + 0.5) / offsets - 1) * grid.spacings(), 1);
    markers->spread(Vectors::Ones(3, 1), density);
    for (const int normal : axes) {
      Field& spread = density[(normal + 1) % 3];
      Eigen::Array<double, layers, 1> weights = decltype(weights)::Zero();
      IndexBlock{middle, middle}.grown(Grid::ghosts).for_each([&](const Index& at) {
        weights[at[normal] - middle[normal] + Grid::ghosts] += spread[at];
        spread.set(at, 0);
      });
      weights /= weights.sum();
      for (int a = 0; a < layers; ++a) {
        for (int b = 0; b < a; ++b) {
          skins[normal] += weights[a] * weights[b] * (a - b) * grid.axis(normal).spacing / offsets;
        }
      }
    }
  }
  return skins;
}

}  // namespace chyle
