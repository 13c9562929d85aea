#include <chyle/momentum.hpp>

namespace chyle {

void explicit_momentum_plain(const Momentum& terms, VectorField& force) {
  const Grid& grid = force.grid();
  const double hx = grid.x.spacing;
  const double hy = grid.y.spacing;
  const Field& wx = terms.w.x;
  const Field& wy = terms.w.y;

  const auto linear = [&](const Field& u, int i, int j) {
    return terms.inertia * u(i, j) + terms.viscosity * laplacian(u, i, j);
  };
  // wx wy at the lower left corner of a cell
  const auto corner = [&](int i, int j) {
    return (wx(i, j) + wx(i, j - 1)) * (wy(i, j) + wy(i - 1, j)) / 4;
  };
  const auto square = [](double value) { return value * value; };

  force.clear();
  for_each_cell(grid, [&](int i, int j) {
    const double advection_x = (square(wx(i + 1, j)) - square(wx(i - 1, j))) / (2 * hx) +
                               grid.divergence_along_y(corner(i, j), corner(i, j + 1), j);
    const double advection_y = (square(wy(i, j + 1)) - square(wy(i, j - 1))) / (2 * hy) +
                               (corner(i + 1, j) - corner(i, j)) / hx +
                               grid.flare(Location::y_face, j) * square(wy(i, j));
    force.x.set(i, j, linear(terms.u.x, i, j) - terms.density * advection_x);
    force.y.set(i, j, linear(terms.u.y, i, j) - terms.density * advection_y);
  });
}

}  // namespace chyle
