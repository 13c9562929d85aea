#include <chyle/momentum.hpp>

namespace CHYLE_SPACE {

void explicit_momentum_plain(const Momentum& terms, VectorField& force) {
  const Grid& grid = force.grid();
  const VectorField& w = terms.w;
  // w[a] w[b], on the edge of a cell that is lowest along both axes
  const auto corner = [&](int a, int b, const Index& at) {
    return (w[a][at] + w[a][shifted(at, b, -1)]) * (w[b][at] + w[b][shifted(at, a, -1)]) / 4;
  };
  // The flat scheme keeps energy only because two rates of stretch cancel. With this taken from the
  // flux of w[a] along a, three do too, if the cells are cubes. It is 0 in a flat flow.
  const auto excess = [&](int a, const Index& cell) {
    double product = std::pow(grid.axis(a).spacing, 2) / 4;
    for (const int b : axes_along({a, 0})) {
      product *= (w[b][shifted(cell, b, 1)] - w[b][cell]) / grid.axis(b).spacing;
    }
    return product;
  };
  force.clear();
  for_each_cell(grid, [&](const Index& at) {
    for (const int a : axes) {
      double advection = (excess(a, shifted(at, a, -1)) - excess(a, at)) / grid.axis(a).spacing;
      for (const int b : axes) {
        const Index next = shifted(at, b, 1);
        const double change =
            a == b ? (std::pow(w[a][next], 2) - std::pow(w[a][shifted(at, a, -1)], 2)) / 2
                   : corner(a, b, next) - corner(a, b, at);
        advection += change / grid.axis(b).spacing;
      }
      force[a].set(at, terms.inertia * terms.u[a][at] +
                           terms.viscosity * laplacian_at(terms.u[a], at) -
                           terms.density * advection);
    }
  });
}

}  // namespace CHYLE_SPACE
