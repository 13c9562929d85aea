#include <chyle/field.hpp>

namespace chyle {

double divergence(const VectorField& velocity, int i, int j) {
  const Grid& grid = velocity.grid();
  return (velocity.x(i + 1, j) - velocity.x(i, j)) / grid.x.spacing +
         grid.divergence_along_y(velocity.y(i, j), velocity.y(i, j + 1), j);
}

double laplacian(const Field& field, int i, int j) {
  const Grid& grid = field.grid();
  const double h = grid.y.spacing;
  const double below = field(i, j - 1);
  const double here = field(i, j);
  const double above = field(i, j + 1);
  double along_y = grid.divergence_along_y(here - below, above - here, j) / h;
  if (field.location() == Location::y_face) {
    // Beyond a pressure edge, the divergence is that of the cell within, negated.
    const double inner = grid.divergence_along_y(here, above, j);
    const bool on_edge = j == 0 && grid.y.edges[0] == Edge::pressure;
    along_y = (inner - (on_edge ? -inner : grid.divergence_along_y(below, here, j - 1))) / h;
  }
  return (field(i - 1, j) - 2 * here + field(i + 1, j)) / std::pow(grid.x.spacing, 2) + along_y;
}

double laplacian_at(const Field& field, const Index& at) { return laplacian(field, at[0], at[1]); }

}  // namespace chyle
