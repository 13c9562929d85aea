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
  KernelSize size{Vector::Zero(), Vector::Zero()};
  for (int offset = 0; offset < offsets; ++offset) {
    const Vectors at =
        grid.position(Location::centre, i0, j0) + ((offset + 0.5) / offsets - 1) * spacing;
    markers->place(at, 1);
    markers->spread(Vectors::Ones(2, 1), density);
    for (const int normal : {0, 1}) {
      Field& along_wall = normal == 0 ? density.y : density.x;
      Eigen::Array<double, rows, 1> weights = Eigen::Array<double, rows, 1>::Zero();
      for (int a = 0; a < rows; ++a) {
        for (int b = 0; b < rows; ++b) {
          weights[normal == 0 ? a : b] += along_wall(i0 + a - rows / 2, j0 + b - rows / 2) *
                                          grid.weight(along_wall.location(), j0 + b - rows / 2);
          along_wall.set(i0 + a - rows / 2, j0 + b - rows / 2, 0);
        }
      }
      weights /= weights.sum();
      for (int a = 0; a < rows; ++a) {
        for (int b = 0; b < a; ++b) {
          size.skin[normal] += weights[a] * weights[b] * (a - b) * spacing[normal] / offsets;
        }
      }
    }
  }
  // A kernel is bell-shaped, so it ends at about 2.9 standard deviations, or 5.3 skins.
  size.reach = 5.3 * size.skin;
  return size;
}

}  // namespace chyle
