#include <chyle/sensors.hpp>

namespace chyle {

/// A flat wall that bears a shear stress spreads it over rows at y_j, with weights w_j, and moves
/// with the same mean of their velocities. So a shear flow on one side comes to rest half of
/// sum w_i w_j |y_i - y_j| before the wall. That is averaged over the wall's place in a cell.
KernelSize kernel_size(Model& model) {
  constexpr int offsets = 16;
  constexpr int rows = 2 * Grid::ghosts;
  const Grid& grid = model.grid;
  const Vector spacing(grid.x.spacing, grid.y.spacing);
  const int i0 = grid.x.cells / 2;
  const int j0 = grid.y.cells / 2;
  const auto markers = model.only(Kind::coupling).as<Coupling>().make_markers(1);
  VectorField density(grid);
  Eigen::Matrix2d skins = Eigen::Matrix2d::Zero();  // by the normal, and the force's direction
  for (int offset = 0; offset < offsets; ++offset) {
    const Vectors at =
        grid.position(Location::centre, i0, j0) + ((offset + 0.5) / offsets - 1) * spacing;
    markers->place(at, 1);
    markers->spread(Vectors::Ones(2, 1), density);
    for (const int direction : {0, 1}) {
      Field& spread = density[direction];
      Eigen::Array<double, rows, 2> weights = Eigen::Array<double, rows, 2>::Zero();
      for (int a = 0; a < rows; ++a) {
        for (int b = 0; b < rows; ++b) {
          const int i = i0 + a - rows / 2;
          const int j = j0 + b - rows / 2;
          const double weight = spread(i, j) * grid.weight(spread.location(), j);
          weights(a, 0) += weight;
          weights(b, 1) += weight;
          spread.set(i, j, 0);
        }
      }
      weights /= weights.col(0).sum();
      for (int a = 0; a < rows; ++a) {
        for (int b = 0; b < a; ++b) {
          for (const int normal : {0, 1}) {
            skins(normal, direction) +=
                weights(a, normal) * weights(b, normal) * (a - b) * spacing[normal] / offsets;
          }
        }
      }
    }
  }
  // A kernel is bell-shaped, so it ends at about 2.9 standard deviations, or 5.3 skins.
  const Vector skin(skins(0, 1), skins(1, 0));
  return {skin, 5.3 * skin, 5.3 * skins.diagonal()};
}

}  // namespace chyle
